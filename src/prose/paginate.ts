import type { Prose } from "../chat/message.ts";
import { type Span, spansOf, type Text } from "../chat/message.ts";
import { renderedLength } from "../chat/size.ts";

/** Leaves room for a heading and buttons within both platforms' counts. */
const MAX_BLOCKS = 28;
/** What a code fence and its language add to a block's length. */
const FENCE_LENGTH = 32;
/** What a bullet or quote mark adds to a line. */
const LINE_MARKER_LENGTH = 4;
const INDENT_LENGTH = 3;
/** Matches a sentence, or several very short ones together, which saves calls of `renderedLength`. */
const SENTENCE = /.{20,}?(?:[.!?] |[。！？\n])|.+/gs;

function textLength(text: Text): number {
  return renderedLength(text) + LINE_MARKER_LENGTH;
}

function itemLength(item: Text, indent = 0): number {
  const lines = spansOf(item)
    .filter((span) => typeof span === "string")
    .join("")
    .split("\n").length;
  return textLength(item) + indent * lines * INDENT_LENGTH;
}

export function blockLength(block: Prose): number {
  if (block.kind === "divider") return 4 * LINE_MARKER_LENGTH;
  if (block.kind === "code") return renderedLength(block.text) + FENCE_LENGTH;
  if (block.kind !== "list") return textLength(block.text);
  return block.items.reduce((sum, item) => sum + itemLength(item, block.indent), 0);
}

/**
 * Divides blocks into pages whose rendered length is at most `maxLength`. Only a block that no page could hold is
 * split, and each part is a valid block. A heading stays with the block after it.
 */
export function paginate(blocks: readonly Prose[], maxLength: number): Prose[][] {
  // The margin lets a heading stand above the largest block.
  const pieces = blocks.flatMap((block) => split(block, Math.floor(maxLength * 0.93)));
  const pages: Prose[][] = [];
  let [page, length]: [Prose[], number] = [[], 0];
  for (const [i, piece] of pieces.entries()) {
    const ownLength = blockLength(piece);
    const next = pieces[i + 1];
    const together = piece.kind === "heading" && next ? ownLength + blockLength(next) : ownLength;
    const full = page.length >= MAX_BLOCKS - (piece.kind === "heading" ? 1 : 0);
    if (page.length > 0 && (full || length + together > maxLength)) {
      pages.push(page);
      [page, length] = [[], 0];
    }
    page.push(piece);
    length += ownLength;
  }
  return page.length > 0 ? [...pages, page] : pages;
}

/** The block in parts of at most `maxLength`, which must be a few hundred or more. */
export function split(block: Prose, maxLength: number): Prose[] {
  if (block.kind === "divider" || blockLength(block) <= maxLength) return [block];
  if (block.kind === "code") {
    const lines = block.text.split(/(?<=\n)/).flatMap((line) => splitWords(line, maxLength - FENCE_LENGTH));
    const parts = pack(
      lines,
      (line) => renderedLength(line) - renderedLength(""),
      maxLength - FENCE_LENGTH - renderedLength(""),
    );
    return parts.map((part) => ({ ...block, text: part.join("").replace(/\n$/, "") }));
  }
  if (block.kind !== "list") {
    const kind = block.kind === "heading" ? "text" : block.kind;
    return splitText(block.text, maxLength).map((text) => ({ kind, text }));
  }
  let number = block.start;
  return pack(block.items, (item) => itemLength(item, block.indent), maxLength).flatMap((items): Prose[] => {
    const list = { ...block, items, ...(number !== undefined && { start: number }) };
    if (number !== undefined) number += items.length;
    if (blockLength(list) <= maxLength) return [list];
    const [first = [], ...rest] = splitText(items[0] ?? "", maxLength);
    return [{ ...list, items: [first] }, ...rest.map((text) => ({ kind: "text", text }) as const)];
  });
}

/** Splits between sentences or lines where it can. */
function splitText(text: Text, maxLength: number): Span[][] {
  const spans = spansOf(text).flatMap((span): Span[] => {
    if (typeof span === "string")
      return (span.match(SENTENCE) ?? []).flatMap((part) => splitWords(part, maxLength / 2));
    return "text" in span ? splitWords(span.text, maxLength / 3).map((part) => ({ ...span, text: part })) : [span];
  });
  return pack(spans, (span) => textLength([span]), maxLength);
}

/**
 * Parts whose rendered length is at most `maxLength`. Splits between words where it can, and never inside a character.
 */
function splitWords(text: string, maxLength: number): string[] {
  if (renderedLength(text) <= maxLength) return [text];
  // No character has a greater rendered length than a line break.
  const most = Math.floor((maxLength - renderedLength("")) / (renderedLength("\n") - renderedLength("")));
  return text.match(new RegExp(`.{1,${most - 1}}(?:\\s|$)|.{1,${most}}`, "gsu")) ?? [];
}

function pack<T>(items: readonly T[], lengthOf: (item: T) => number, maxLength: number): T[][] {
  const groups: T[][] = [];
  let length = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const ownLength = lengthOf(item);
    if (length + ownLength > maxLength) {
      groups.push([]);
      length = 0;
    }
    groups.at(-1)?.push(item);
    length += ownLength;
  }
  return groups;
}
