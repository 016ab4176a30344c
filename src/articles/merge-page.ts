import { plainText } from "../text/plain-text.ts";
import { tokenize } from "../text/tokenize.ts";
import { type ArticleText, readableHtml } from "./readable.ts";

/**
 * Combines the feed's text with the page's. The feed's stays in front unless the page repeats it, since the page may be
 * a paywall, or only the prose around a comic. Null when the page has little more text than the feed.
 */
export async function mergeWithPage(article: ArticleText, pageHtml: string): Promise<string | null> {
  const [teaser, text] = [plainText(article.html), plainText(pageHtml)];
  if (text.length <= teaser.length * 1.2) return null;

  const feedHtml = await readableHtml(article);
  const words = new Set(tokenize(text));
  const feedWords = tokenize(plainText(feedHtml));
  const repeated = feedWords.filter((word) => words.has(word)).length >= feedWords.length * 0.7;
  const image = /<img [^>]*src="([^"]+)"/.exec(feedHtml)?.[1];
  const covered = repeated && (!image || pageHtml.includes("<img "));
  return covered ? pageHtml : `${feedHtml}<hr>${pageHtml}`;
}
