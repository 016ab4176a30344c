import { type Span, spansOf, type Text } from "../chat/message.ts";
import { renderedLength } from "../chat/size.ts";
import type { Prose } from "./blocks.ts";

/** Leaves room for a heading and buttons within both platforms' counts. */
const MAX_BLOCKS = 28;
/** For a fence and its language, or for a line's bullet or quote mark. */
const FENCE = 32;
const LINE = 4;
/** Very short ones go together, since each is weighed. */
const SENTENCE = /.{20,}?(?:[.!?] |[。！？\n])|.+/gs;

function weighText(text: Text): number {
  return renderedLength(text) + LINE;
}

export function weighBlock(block: Prose): number {
  if (block.kind === "divider") return 4 * LINE;
  if (block.kind === "code") return renderedLength(block.text) + FENCE;
  return block.kind === "list" ? block.items.reduce((sum, item) => sum + weighText(item), 0) : weighText(block.text);
}

/**
 * Deals blocks onto pages that weigh at most `room`, losing nothing. Only a block that no page could hold is split,
 * and then into whole blocks. A heading stays with what follows it.
 */
export function paginate(blocks: readonly Prose[], room: number): Prose[][] {
  // The margin lets a heading stand above the largest block.
  const pieces = blocks.flatMap((block) => split(block, Math.floor(room * 0.93)));
  const pages: Prose[][] = [];
  let [page, weight]: [Prose[], number] = [[], 0];
  for (const [i, piece] of pieces.entries()) {
    const own = weighBlock(piece);
    const next = pieces[i + 1];
    const together = piece.kind === "heading" && next ? own + weighBlock(next) : own;
    const full = page.length >= MAX_BLOCKS - (piece.kind === "heading" ? 1 : 0);
    if (page.length > 0 && (full || weight + together > room)) {
      pages.push(page);
      [page, weight] = [[], 0];
    }
    page.push(piece);
    weight += own;
  }
  return page.length > 0 ? [...pages, page] : pages;
}

function split(block: Prose, room: number): Prose[] {
  if (block.kind === "divider" || weighBlock(block) <= room) return [block];
  if (block.kind === "code") {
    const lines = block.text.split(/(?<=\n)/).flatMap((line) => chop(line, room - FENCE));
    const parts = pack(lines, (line) => renderedLength(line) - renderedLength(""), room - FENCE - renderedLength(""));
    return parts.map((part) => ({ ...block, text: part.join("").replace(/\n$/, "") }));
  }
  if (block.kind !== "list") {
    const kind = block.kind === "heading" ? "text" : block.kind;
    return splitText(block.text, room).map((text) => ({ kind, text }));
  }
  let number = block.start;
  return pack(block.items, weighText, room).flatMap((items): Prose[] => {
    const list = { kind: "list", items, ...(number !== undefined && { start: number }) } as const;
    if (number !== undefined) number += items.length;
    if (weighBlock(list) <= room) return [list];
    const [first = [], ...rest] = splitText(items[0] ?? "", room);
    return [{ ...list, items: [first] }, ...rest.map((text) => ({ kind: "text", text }) as const)];
  });
}

/** Between sentences or lines where it can. */
function splitText(text: Text, room: number): Span[][] {
  const spans = spansOf(text).flatMap((span): Span[] => {
    if (typeof span === "string") return (span.match(SENTENCE) ?? []).flatMap((part) => chop(part, room / 2));
    return "text" in span ? chop(span.text, room / 3).map((part) => ({ ...span, text: part })) : [span];
  });
  return pack(spans, (span) => weighText([span]), room);
}

/** Parts that weigh at most `room`: whole words where there are any, and always whole characters. */
function chop(text: string, room: number): string[] {
  if (renderedLength(text) <= room) return [text];
  // No character weighs more than a line break.
  const most = Math.floor((room - renderedLength("")) / (renderedLength("\n") - renderedLength("")));
  return text.match(new RegExp(`.{1,${most - 1}}(?:\\s|$)|.{1,${most}}`, "gsu")) ?? [];
}

function pack<T>(items: readonly T[], weightOf: (item: T) => number, room: number): T[][] {
  const groups: T[][] = [];
  let weight = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const own = weightOf(item);
    if (weight + own > room) {
      groups.push([]);
      weight = 0;
    }
    groups.at(-1)?.push(item);
    weight += own;
  }
  return groups;
}
