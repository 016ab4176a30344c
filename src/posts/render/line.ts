import type { Card, Span } from "../../chat/message.ts";
import { PLACEHOLDER, placeholderNamed } from "../../options/template.ts";
import { placeholderValues } from "./placeholders.ts";

/** The option `text`, filled in. Unlike a template, it is plain text. */
export function fillLine(line: string, card: Card): Span[] {
  const values = placeholderValues(card, []);
  return line
    .split(PLACEHOLDER)
    .map((piece, index) => {
      const name = placeholderNamed(piece);
      return index % 2 === 0 ? piece : name ? values[name] : "";
    })
    .filter(Boolean);
}
