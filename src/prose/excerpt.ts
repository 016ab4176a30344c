import { type Prose, spansOf } from "../chat/message.ts";
import { blockLength, split } from "./paginate.ts";

/** The 4,096 characters of a Discord embed's description, less a margin. */
export const MAX_POST_LENGTH = 4000;
/** Each may be one of the 50 blocks that Slack takes in a message, and a post needs some for its title and pictures. */
const MAX_BLOCKS = 34;
/** Slack refuses blocks from about 11,000 characters in all, and each span or list item adds some 50 of JSON. */
const MAX_ELEMENTS = 150;
/** With less room than this, no part of a block is worth showing. */
const MIN_PART = 300;

/** The start of a text. */
export interface Excerpt {
  blocks: Prose[];
  /** Whether the text goes on. */
  isCut: boolean;
}

/**
 * As many blocks as fit one post and `maxLength`, beside the blocks in `others`. It ends after a paragraph or a list
 * item, and inside a block only if little would be shown otherwise.
 */
export function excerptOf(blocks: readonly Prose[], maxLength: number, others: readonly Prose[] = []): Excerpt {
  const kept: Prose[] = [];
  const left = { length: maxLength, elements: MAX_ELEMENTS, blocks: MAX_BLOCKS };
  const fits = (block: Prose): boolean =>
    left.blocks > 0 && blockLength(block) <= left.length && elementsIn(block) <= left.elements;
  const take = (block: Prose): void => {
    left.length -= blockLength(block);
    left.elements -= elementsIn(block);
    left.blocks--;
  };
  others.forEach(take);
  for (const block of blocks) {
    if (fits(block)) {
      take(block);
      kept.push(block);
      continue;
    }
    const showsLittle = left.length > maxLength / 2 || !kept.some(({ kind }) => kind !== "heading");
    const part = firstItems(block, fits) ?? (showsLittle ? firstPart(block, left.length, fits) : undefined);
    if (part) kept.push(part);
    while (/^(?:heading|divider)$/.test(kept.at(-1)?.kind ?? "")) kept.pop();
    return { blocks: kept, isCut: true };
  }
  return { blocks: kept, isCut: false };
}

function elementsIn(block: Prose): number {
  if (block.kind === "list") return block.items.reduce((sum, item) => sum + 1 + spansOf(item).length, 1);
  return 2 + ("text" in block ? spansOf(block.text).length : 0);
}

function firstItems(block: Prose, fits: (block: Prose) => boolean): Prose | undefined {
  if (block.kind !== "list") return undefined;
  const first = (count: number): Prose => ({ ...block, items: block.items.slice(0, count) });
  let count = 0;
  while (count < block.items.length && fits(first(count + 1))) count++;
  return count > 0 ? first(count) : undefined;
}

function firstPart(block: Prose, maxLength: number, fits: (block: Prose) => boolean): Prose | undefined {
  for (let length = maxLength; length >= MIN_PART; length = Math.floor(length * 0.7)) {
    const [part] = split(block, length);
    if (part && fits(part)) return part;
  }
  return undefined;
}
