import { type Prose, type Span, spansOf, type Text } from "../chat/message.ts";

/** The blocks with each span replaced. Code has no spans, and stays as it is. */
export function mapSpans(blocks: readonly Prose[], replace: (span: Span) => Span[]): Prose[] {
  const map = (text: Text): Span[] => spansOf(text).flatMap(replace);
  return blocks.map((block) => {
    if (block.kind === "code" || block.kind === "divider") return block;
    return block.kind === "list" ? { ...block, items: block.items.map(map) } : { ...block, text: map(block.text) };
  });
}
