import { plainText } from "../../feeds/text/plain-text.ts";
import type { Article } from "../article.ts";

const SHORTEST_ARTICLE = 1500;
const BREAKS_OFF = /(…|\.\.\.)\]?$|\b(read more|read on|continue reading|full (story|article)|appeared first on)\b/i;

/** Whether its page is likely to hold more than this. */
export function isTeaser({ link, html }: Pick<Article, "link" | "html">): boolean {
  if (!link) return false;
  const text = plainText(html);
  return text.length < SHORTEST_ARTICLE || (text.length < 4 * SHORTEST_ARTICLE && BREAKS_OFF.test(text.slice(-200)));
}
