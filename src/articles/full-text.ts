import type { Account } from "../chat/refs.ts";
import { escapeMarkup } from "../text/characters.ts";
import { plainText } from "../text/plain-text.ts";
import { tokenize } from "../text/tokenize.ts";
import type { Article } from "./article.ts";
import type { Page } from "./extract.ts";
import { type FullTextContext, loadPage, type PageMiss } from "./pages.ts";
import { sanitiseArticle } from "./sanitise.ts";
import { isTeaser } from "./teaser.ts";

/** After a miss, `article` is the one that was given. */
export type FullTextResult = ({ kind: "complete" } | PageMiss) & { article: Article };

/** More than any article has. Sanitising runs on the main thread, so its input must be bounded. */
const MAX_HTML = 1_000_000;
const MAX_TAGS_AND_LINES = 50_000;
const TOO_LONG = "<p><em>The rest is too long to show here. The original has it all.</em></p>";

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
    ? { kind: "complete", article: await mergePage(article, outcome.page) }
    : { ...outcome, article };
}

/**
 * Combines the feed's text with the page's. The feed's stays in front unless the page repeats it, since the page may be
 * a paywall, or only the prose around a comic.
 */
async function mergePage(article: Article, page: Page): Promise<Article> {
  const [teaser, text] = [plainText(article.html), plainText(page.html)];
  const bare = article.title === null && article.summary === null && article.entryId === null;
  const withMeta = bare
    ? { ...article, title: page.title, summary: page.summary, image: page.image, author: page.author }
    : article;
  if (text.length <= teaser.length * 1.2) return withMeta;

  const feedHtml = await readableHtml(article);
  const words = new Set(tokenize(text));
  const feedWords = tokenize(plainText(feedHtml));
  const repeated = feedWords.filter((word) => words.has(word)).length >= feedWords.length * 0.7;
  const image = /<img [^>]*src="([^"]+)"/.exec(feedHtml)?.[1];
  const covered = repeated && (!image || page.html.includes("<img "));
  return { ...withMeta, html: covered ? page.html : `${feedHtml}<hr>${page.html}`, base: article.link };
}

/** The article's text, sanitised, or else its summary. */
export async function readableHtml({ html, base, link, summary }: Article): Promise<string> {
  const shown = truncateHtml(html);
  const safe = await sanitiseArticle(shown, base ?? link);
  if (shown.length < html.length) return safe + TOO_LONG;
  if (/<img |(?:^|>)\s*[^\s<]/.test(safe)) return safe;
  return summary ? `<p>${escapeMarkup(summary)}</p>` : "";
}

function truncateHtml(html: string): string {
  if (html.length <= MAX_TAGS_AND_LINES) return html;
  const start = html.slice(0, MAX_HTML);
  let count = 0;
  for (const { index } of start.matchAll(/[<\n]/g)) if (++count > MAX_TAGS_AND_LINES) return start.slice(0, index);
  return start;
}
