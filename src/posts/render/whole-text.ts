import type { Card, Prose, Span } from "../../chat/message.ts";
import { MAX_URL, renderedLength } from "../../chat/size.ts";
import { excerptOf, MAX_POST_LENGTH } from "../../prose/excerpt.ts";

/** However long a card's links are, its text keeps this much. The adapter then shortens what is left. */
const MIN_LENGTH = 600;

/** The room for a card's body, beside the links that Discord puts in the same description. */
export function roomForBody({ title, url, audio, links = [] }: Card): number {
  const urls = [title ? null : url, audio?.url, ...links.map((link) => link.url)];
  const taken = urls.reduce((sum, each) => sum + (each ? renderedLength(each) + 40 : 0), 0);
  return Math.max(MIN_LENGTH, MAX_POST_LENGTH - taken);
}

/**
 * As much of the entry's text as fits into `maxLength` beside `others`, then a link to the rest. `continues` says that
 * the card's body is itself only the start.
 */
export function wholeText(card: Card, continues: boolean, maxLength: number, others: Prose[] = []): Prose[] {
  const blocks: Prose[] = card.body ?? (card.summary ? [{ kind: "text", text: card.summary }] : []);
  if (!continues && !excerptOf(blocks, maxLength, others).isCut) return blocks;
  const { url } = card;
  const link: Span = url && url.length <= MAX_URL ? { kind: "link", text: "Read the rest", url } : "…";
  const rest: Prose = { kind: "text", text: [link] };
  return [...excerptOf(blocks, maxLength, [...others, rest]).blocks, rest];
}
