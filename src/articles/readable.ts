import { sanitiseArticle } from "../prose/sanitise.ts";
import { escapeMarkup } from "../text/characters.ts";
import type { Article } from "./article.ts";

export type ArticleText = Pick<Article, "html" | "base" | "link" | "summary">;

/** More than any article has. It bounds the time that sanitising takes, and the size of a page or mail. */
const MAX_HTML = 1_000_000;
const MAX_TAGS_AND_LINES = 50_000;
export const TOO_LONG = "<p><em>The rest is too long to show here. The original has it all.</em></p>";

/** All that `readableHtml` reads of an article. One character past the limit tells it that there was more. */
export function textOf({ html, base, link, summary }: ArticleText): ArticleText {
  return { html: html.slice(0, MAX_HTML + 1), base, link, summary };
}

/** The article's text, sanitised, or else its summary. A long one takes about a second, so call it through `convert`. */
export async function readableHtml({ html, base, link, summary }: ArticleText): Promise<string> {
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
