import { type Account, accountKey } from "../chat/refs.ts";
import type { Article } from "./article.ts";
import { convert } from "./convert.ts";
import type { Page } from "./extract.ts";
import { type FullTextContext, loadPage, type PageMiss } from "./pages.ts";
import { textOf } from "./readable.ts";
import { isTeaser } from "./teaser.ts";

/** After a miss, `article` is the one that was given. */
export type FullTextResult = ({ kind: "complete" } | PageMiss) & { article: Article };

/** Completes a teaser with the text of its web page. The fetch counts against the rate limit of `account`. */
export async function completeArticle(
  context: FullTextContext,
  account: Account,
  article: Article,
  signal?: AbortSignal,
): Promise<FullTextResult> {
  if (!article.link || !isTeaser(article)) return { kind: "complete", article };
  const outcome = await loadPage(context, account, article.link, signal);
  return outcome.kind === "page"
    ? { kind: "complete", article: await mergePage(article, outcome.page, accountKey(account)) }
    : { ...outcome, article };
}

async function mergePage(article: Article, page: Page, requester: string): Promise<Article> {
  const bare = article.title === null && article.summary === null && article.entryId === null;
  const withMeta = bare
    ? { ...article, title: page.title, summary: page.summary, image: page.image, author: page.author }
    : article;
  const [html] = await convert(textOf(article), { to: "merged", pageHtml: page.html }, requester);
  return html === undefined ? withMeta : { ...withMeta, html, base: article.link };
}
