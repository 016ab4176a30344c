import type { Card, Span } from "../../chat/message.ts";
import { MAX_URL } from "../../chat/size.ts";
import { titleOf } from "../../text/title.ts";
import { truncate } from "../../text/truncate.ts";

/** One line for an entry: its title, or else whatever can stand in. */
export function headline({ title, summary, url, feed }: Card, max: number): string {
  return truncate(titleOf({ title, summary, link: url }, feed).replace(/\s+/g, " "), max);
}

export function linkedHeadline(card: Card, max: number): Span {
  const text = headline(card, max);
  return card.url && card.url.length <= MAX_URL ? { kind: "link", text, url: card.url } : text;
}
