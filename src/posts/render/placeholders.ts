import type { Card, Span } from "../../chat/message.ts";
import { MAX_URL } from "../../chat/size.ts";
import type { Placeholder } from "../../options/template.ts";
import { textOfBlocks } from "../../prose/spans.ts";
import { truncate } from "../../text/truncate.ts";
import { headline } from "./headline.ts";

const MAX_INLINE_TEXT = 1500;

/** What each placeholder stands for within a line. An empty string for what the entry lacks. */
export type PlaceholderValues = Record<Placeholder, Span>;

export function placeholderValues(card: Card, categories: string[]): PlaceholderValues {
  const { url, author, feed, summary, body, at } = card;
  const text = body ? textOfBlocks(body) : (summary ?? "");
  return {
    title: headline(card, 200),
    link: url && url.length <= MAX_URL ? { kind: "url", url } : "",
    author: truncate(author ?? "", 100),
    feed,
    summary: truncate(summary ?? "", 300),
    text: truncate(text, MAX_INLINE_TEXT),
    date: at === null ? "" : { kind: "time", at, style: "full" },
    categories: truncate(categories.join(", "), 200),
  };
}
