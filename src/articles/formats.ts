// An article in each form in which it is shown. `requester` is as for `convert`.
import type { Prose } from "../chat/message.ts";
import type { Article } from "./article.ts";
import { convert } from "./convert.ts";
import { textOf } from "./readable.ts";

/** Sanitised HTML for the web reader. `titleLevel` is the heading level of the article's title. */
export async function webHtml(article: Article, titleLevel: number, requester: string): Promise<string> {
  const [html = ""] = await convert(textOf(article), { to: "web", titleLevel }, requester);
  return html;
}

/** The page with the index `wanted`, or else the last. `blocks` is null for an article without text. */
export async function chatPage(
  article: Article,
  pageLength: number,
  wanted: number,
  requester: string,
): Promise<{ blocks: Prose[] | null; index: number; count: number }> {
  const pages = await convert(textOf(article), { to: "chat", pageLength }, requester);
  const index = Math.min(wanted, Math.max(pages.length - 1, 0));
  return { blocks: JSON.parse(pages[index] ?? "null"), index, count: pages.length };
}

export async function mailBodies(article: Article, requester: string): Promise<{ html: string; text: string }> {
  const [html = "", text = ""] = await convert(textOf(article), { to: "mail" }, requester);
  return { html, text };
}

/** The result of `redactSecrets`. */
export async function redactedCopy(article: Article, requester: string): Promise<Article> {
  if (!article.secrets) return article;
  const { html, base, link, summary, ...rest } = article;
  const [json = ""] = await convert({ html, base, link, summary }, { to: "redacted", rest }, requester);
  return JSON.parse(json);
}
