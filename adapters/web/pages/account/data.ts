import { html } from "hono/html";
import { pluralize } from "../../../../src/text/plural.ts";
import type { Site } from "../../site.ts";
import { type Html, noticeElement } from "../fragments.ts";
import type { Layout } from "../layout.ts";
import { standalonePage } from "../standalone.ts";
import { accountLayout, accountSection } from "./page.ts";

export function dataSection({ base }: Site): Html {
  return accountSection(
    "data",
    "Your data",
    html`<ul class="rows">
      <li>
        <div>Take a copy<small>One JSON file with your saves and their text, your feeds and your settings.</small></div>
        <a class="button" href="${base}/account/download">Download everything</a>
      </li>
      <li>
        <div>Leave for good<small>You are asked once more before anything is erased.</small></div>
        <a class="button problem" href="${base}/account/erase">Erase everything</a>
      </li>
    </ul>
    <p><a href="${base}/privacy">Privacy</a> says what is stored about you, and for how long.</p>`,
  );
}

export function confirmErasePage(layout: Layout, saves: number, chatAccounts: number): Html {
  const { base } = layout.site;
  const inChat = html`<p>It is erased for your chat ${chatAccounts > 1 ? "accounts" : "account"} too. Feeds that you added to a channel or DM stay there, without your name.</p>`;
  return accountLayout(
    layout,
    "Erase everything about you?",
    html`<p>This deletes your library (${pluralize(saves, "save")}), your tags and public links, your feeds and folders, what you have read, your e-mail address and your ways to sign in.</p>
    ${chatAccounts > 0 && inChat}
    ${noticeElement({ text: html`It can't be undone. To keep a copy, <a href="${base}/account/download">download everything</a> first.` })}
    <form class="choice" method="post" action="${base}/account/erase">
      <button class="danger" name="confirm" value="yes">Erase everything</button>
      <a href="${base}/account">Cancel</a>
    </form>`,
  );
}

export function erasedPage(site: Site): Html {
  return standalonePage(
    site,
    "Everything is erased",
    html`<p>This Feedkeep no longer knows you, and you are signed out in every browser.</p>
    <p><a href="${site.base}/">Go to the sign-in page</a></p>`,
  );
}
