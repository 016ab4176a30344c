import { type Block, type Message, type Span, spansOf, type Text } from "../../src/chat/message.ts";
import { MAX_MESSAGE_LENGTH, renderedLength } from "../../src/chat/size.ts";
import { truncate } from "../../src/text/truncate.ts";

/** A message within the budget. Only its longest lines are shortened, and only as far as need be. */
export function fitted(blocks: Block[]): Message {
  let fitting = blocks;
  for (let limit = 1000; limit > 0 && weightOf(fitting) > MAX_MESSAGE_LENGTH; limit -= 20) {
    fitting = blocks.map((block) => {
      if (block.kind === "list") return { ...block, items: block.items.map((item) => shorten(item, limit)) };
      return block.kind === "text" || block.kind === "note" ? { ...block, text: shorten(block.text, limit) } : block;
    });
  }
  return { blocks: fitting };
}

export function joined(parts: Span[][], separator: string): Span[] {
  return parts.flatMap((part) => [separator, ...part]).slice(1);
}

function weightOf(blocks: Block[]): number {
  const texts = blocks.flatMap((block): Text[] =>
    "items" in block ? block.items : "text" in block ? [block.text] : [],
  );
  return texts.reduce((sum, text) => sum + renderedLength(text), 0);
}

function shorten(text: Text, limit: number): Span[] {
  const kept: Span[] = [];
  for (const span of spansOf(text)) {
    if (renderedLength([...kept, span]) <= limit) {
      kept.push(span);
      continue;
    }
    // Within a line, a character weighs at most two.
    const room = Math.floor((limit - renderedLength(kept)) / 2) - 4;
    if (room < 4) return [...kept, "…"];
    if (typeof span === "string") return [...kept, truncate(span, room)];
    return [...kept, "text" in span && span.kind !== "link" ? { ...span, text: truncate(span.text, room) } : "…"];
  }
  return kept;
}
