import { type Block, type Message, type Span, spansOf, type Text } from "../../src/chat/message.ts";
import { MAX_MESSAGE_LENGTH, renderedLength } from "../../src/chat/size.ts";
import { truncate } from "../../src/text/truncate.ts";

/** Makes a message of at most MAX_MESSAGE_LENGTH by truncating its longest lines, no more than is needed. */
export function fitMessage(blocks: Block[]): Message {
  let fitting = blocks;
  for (let limit = 1000; limit > 0 && totalLength(fitting) > MAX_MESSAGE_LENGTH; limit -= 20) {
    fitting = blocks.map((block) => {
      if (block.kind === "list") return { ...block, items: block.items.map((item) => shorten(item, limit)) };
      return block.kind === "text" || block.kind === "note" ? { ...block, text: shorten(block.text, limit) } : block;
    });
  }
  return { blocks: fitting };
}

export function joinSpans(parts: Span[][], separator: string): Span[] {
  return parts.flatMap((part) => [separator, ...part]).slice(1);
}

function totalLength(blocks: Block[]): number {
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
    // Escaping can double a character, so only half of the remaining length is safe to use.
    const maxLength = Math.floor((limit - renderedLength(kept)) / 2) - 4;
    if (maxLength < 4) return [...kept, "…"];
    if (typeof span === "string") return [...kept, truncate(span, maxLength)];
    return [...kept, "text" in span && span.kind !== "link" ? { ...span, text: truncate(span.text, maxLength) } : "…"];
  }
  return kept;
}
