import { eachBlock } from "../text/plain-text.ts";
import type { Article } from "./article.ts";

const SHORTEST_ARTICLE = 1500;
const LONGEST_TEASER = 6000;
/** Longer HTML is not read, because this runs on the event loop for each view. */
const LONGEST_TEASER_HTML = 200_000;
const TRUNCATED_ENDING =
  /(…|\.\.\.)\]?$|\b(read more|read on|continue reading|full (story|article)|appeared first on)\b/i;

/** Whether the text looks like a teaser: only the start of an article, whose web page is likely to hold the rest. */
export function isTeaser({ link, html }: Pick<Article, "link" | "html">): boolean {
  if (!link || html.length > LONGEST_TEASER_HTML) return false;
  let text = "";
  eachBlock(
    html,
    Number.POSITIVE_INFINITY,
    () => false,
    (block) => {
      text += text ? `\n${block.text}` : block.text;
      return text.length >= LONGEST_TEASER;
    },
  );
  return text.length < SHORTEST_ARTICLE || (text.length < LONGEST_TEASER && TRUNCATED_ENDING.test(text.slice(-200)));
}
