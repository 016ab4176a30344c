// Text is shortened before it is marked up, so that no cut leaves half a link, an open fence or a stray backslash.
import type { Prose } from "../../../src/chat/message.ts";
import { type Span, spansOf, type Text } from "../../../src/chat/message.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { oneLine } from "./escape.ts";

/** The longest of `render(0)` to `render(Infinity)` that has at most `max` characters. */
export function renderWithin(max: number, render: (maxChars: number) => string): string {
  const whole = render(Number.POSITIVE_INFINITY);
  if (whole.length <= max) return whole;
  let best = "";
  for (let low = 1, high = max; low <= high; ) {
    const middle = (low + high) >> 1;
    const attempt = render(middle);
    if (attempt.length > max) high = middle - 1;
    else [best, low] = [attempt, middle + 1];
  }
  return best;
}

/** One line without markup, as in a button or a footer. */
export function plainLine(text: string, max: number): string {
  return truncate(oneLine(text).toWellFormed(), max);
}

/** The blocks up to their first `maxChars` characters, the last of which is then an ellipsis. */
export function truncateBlocks(blocks: Prose[], maxChars: number): Prose[] {
  let left = maxChars;

  function takeString(text: string): string {
    const taken = text.length < left ? text : truncate(`${text}……`, left);
    left -= text.length;
    return taken;
  }

  function takeSpan(span: Span): Span {
    if (typeof span === "string") return takeString(span);
    if ("text" in span) return { ...span, text: takeString(span.text) };
    return --left > 0 ? span : "…";
  }

  function takeAll<T, U>(parts: T[], take: (part: T) => U): U[] {
    return parts.flatMap((part) => (left > 0 ? [take(part)] : []));
  }

  const takeText = (text: Text): Text => takeAll(spansOf(text), takeSpan);
  return takeAll(blocks, (block): Prose => {
    switch (block.kind) {
      case "divider":
        return block;
      case "list":
        return { ...block, items: takeAll(block.items, takeText) };
      case "heading":
        return { ...block, text: typeof block.text === "string" ? takeString(block.text) : takeText(block.text) };
      case "code":
        return { ...block, text: takeString(block.text) };
      default:
        return { ...block, text: takeText(block.text) };
    }
  });
}
