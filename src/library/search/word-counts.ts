import { eachBlock } from "../../text/plain-text.ts";
import { tokenize } from "../../text/tokenize.ts";

/** The most characters of a save's text that are indexed. */
const MAX_TEXT = 500_000;

/** How often a text uses each word, in the order of first use. */
export type WordCounts = Map<string, number>;

export function countWords(html: string): WordCounts {
  let text = "";
  eachBlock(
    html,
    MAX_TEXT,
    () => false,
    (block) => {
      text += `${block.text}\n`;
      return text.length >= MAX_TEXT;
    },
  );
  const uses: WordCounts = new Map();
  for (const word of tokenize(text.slice(0, MAX_TEXT))) uses.set(word, (uses.get(word) ?? 0) + 1);
  return uses;
}
