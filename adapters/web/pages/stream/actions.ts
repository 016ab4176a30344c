import { html } from "hono/html";
import type { Article } from "../../../../src/articles/article.ts";
import type { ActionName, ActionResult } from "../../../../src/reading/actions.ts";
import type { ReaderItem } from "../../../../src/reading/items.ts";
import { type Site, viewPath } from "../../site.ts";
import { EXTERNAL_LINK, formatDuration, type Html, type Notice, noticeElement } from "../fragments.ts";
import { icon } from "../icons.ts";

export function originalLink({ link }: Article): Html | null {
  return link
    ? html`<a class="action" data-key="original" href="${link}" ${EXTERNAL_LINK}>${icon("original")}Show original</a>`
    : null;
}

/**
 * The tags and buttons under an article. The script finds a control by its `data-key`, for keyboard shortcuts and to
 * restore the focus.
 */
export function articleFooter(site: Site, item: ReaderItem, result?: ActionResult): Html {
  const { ref, article, save, teaser, publicToken, unread } = item;
  const form = (content: Html, kind = ""): Html =>
    html`<form class="${kind}" method="post" action="${site.base}/articles/${ref}">${content}</form>`;
  const button = (action: ActionName, key: Parameters<typeof icon>[0], label: string, on = false): Html =>
    form(
      html`<button class="action" name="do" value="${action}" data-key="${key}"${(key === "save" || key === "read") && html` aria-pressed="${String(on)}"`}>${icon(key)}${label}</button>`,
    );
  const panel = (key: "tag" | "share", label: string, open: boolean, content: Html): Html =>
    html`<details name="panel"${open && " open"}><summary class="action" data-key="${key}">${icon(key)}${label}</summary>${form(content, "panel ask")}</details>`;

  const removed = result?.kind === "removed" ? result.saveId : null;
  const undo =
    removed !== null && form(html`<button class="action" name="undo" value="${removed}" data-key="save">Undo</button>`);
  const status = html`<div class="status">${noticeElement(result && noticeFor(site, result))}${undo}</div>`;
  // An article that is neither saved nor in a followed feed can no longer be looked up, so it gets no buttons but Undo.
  if (!save && item.feedId === null) return html`<footer>${status}</footer>`;

  const typed = result?.kind === "bad-tags" ? result.typed : undefined;
  const tagging = html`<label for="tags-${ref}">Tags, separated by commas</label>
    <input id="tags-${ref}" name="tags" dir="auto" autocomplete="off" autocapitalize="off" placeholder="databases, to try" value="${typed ?? save?.tags.join(", ")}">
    <button class="primary" name="do" value="tag">Save tags</button>`;
  const sharing = publicToken
    ? html`<label for="link-${ref}">Anyone with this link can read this article</label>
      <input id="link-${ref}" readonly value="${site.url}/shared/${publicToken}">
      <button class="primary" type="button" data-copy hidden>Copy</button>
      <button name="do" value="revoke">Revoke link</button>`
    : html`<p>A public link shows this one article, and nothing about you, until you revoke it.${!save && " It also saves the article."}</p>
      <button class="primary" name="do" value="share">Create public link</button>`;
  const tags =
    save?.tags.map(
      (text) => html`<li><a href="${viewPath(site, { kind: "tag", text })}" dir="auto">${text}</a></li>`,
    ) ?? [];

  return html`<footer>
    ${teaser && button("expand", "expand", "Read the full text")}
    ${tags.length > 0 && html`<ul class="tags" aria-label="Tags">${tags}</ul>`}
    <div class="actions">
      ${originalLink(article)}
      ${button(save ? "remove" : "save", "save", save ? "Saved" : "Save", save !== null)}
      ${panel("tag", tags.length > 0 ? "Edit tags" : "Add tags", typed !== undefined, tagging)}
      ${panel("share", publicToken ? "Shared" : "Share", result?.kind === "shared", sharing)}
      ${site.sendsMail && button("email", "email", "Email")}
      ${button(unread ? "read" : "unread", "read", unread ? "Mark as read" : "Read", !unread)}
    </div>
    ${status}
  </footer>`;
}

function noticeFor(site: Site, result: ActionResult): Notice {
  const problem = (text: Notice["text"]): Notice => ({ text, problem: true });
  switch (result.kind) {
    case "saved":
      return { text: "Saved to Read later." };
    case "removed":
      return { text: "Removed from Read later." };
    case "restored":
      return { text: "Back in Read later." };
    case "read":
    case "unread":
      return { text: `Marked as ${result.kind}.` };
    case "tagged":
      return { text: "Tags saved." };
    case "bad-tags":
      return problem(result.problem);
    case "shared":
      return { text: "The public link is ready." };
    case "revoked":
      return { text: "The public link no longer works." };
    case "queued":
      return { text: `On its way to ${result.to}.` };
    case "repeat":
      return { text: `Already mailed to ${result.to}.` };
    case "no-address":
      return problem(
        html`First give your address on <a href="${site.base}/account#email">your account page</a>, then press Email again.`,
      );
    case "no-mail":
      return problem("This Feedkeep sends no mail. Whoever runs it can turn that on with SMTP_URL and MAIL_FROM.");
    case "wait":
      return problem(
        `You have asked for many articles lately. Try again in ${formatDuration(result.until - Date.now())}.`,
      );
    case "expanded":
      return { text: "This is the full text, from the article's page." };
    case "nothing-more":
      return { text: "The article's page has no more text than this." };
    case "failed":
      return problem("The article's page could not be fetched. Try again in a minute, or use Show original.");
    case "unreadable":
      return problem("The article's page cannot be read from here. Use Show original.");
  }
}
