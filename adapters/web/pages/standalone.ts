import { html } from "hono/html";
import type { Article } from "../../../src/articles/article.ts";
import { titleOf } from "../../../src/text/title.ts";
import type { Site } from "../site.ts";
import { articleParts } from "./article.ts";
import { brand, htmlDocument } from "./document.ts";
import { type Html, noticeElement } from "./fragments.ts";
import { originalLink } from "./stream/actions.ts";

/** A short page without the menu. */
export function standalonePage(site: Site, title: string, content: Html, head?: Html): Html {
  return htmlDocument(site, title, html`<main class="plain">${brand(site)}<h1>${title}</h1>${content}</main>`, head);
}

export function problemPage(site: Site, title: string, why: string): Html {
  const back = html`<p><a href="${site.base}/">Go to the reader</a></p>`;
  return standalonePage(site, title, html`${noticeElement({ text: why, problem: true })}${back}`);
}

export const SHUT_OUT = "This Feedkeep serves only the members of certain servers, and you are in none of them.";

export function shutOutPage(site: Site): Html {
  const account = html`<p>On <a href="${site.base}/account">your account page</a> you can still download or erase what is stored about you.</p>`;
  return standalonePage(
    site,
    "This reader is private",
    html`${noticeElement({ text: SHUT_OUT, problem: true })}${account}`,
  );
}

export async function publicPage(site: Site, article: Article, requester: string): Promise<Html> {
  const preview = html`<meta property="og:title" content="${titleOf(article)}">
    <meta property="og:description" content="${article.summary}">`;
  const body = html`<main class="public">
    <article>${await articleParts(article, 1, requester)}<footer class="actions">${originalLink(article)}</footer></article>
    <p class="end">Shared with Feedkeep</p>
  </main>`;
  return htmlDocument(site, titleOf(article), body, preview);
}
