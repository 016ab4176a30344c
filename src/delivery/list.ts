import type { Block, Message, Text } from "../chat/message.ts";
import { weigh } from "../chat/size.ts";
import { counted } from "../words.ts";
import { listControls } from "./controls.ts";
import { headline, linkedHeadline } from "./headline.ts";
import type { Post } from "./load.ts";

const HEADLINE = 120;
const HEADING_WEIGHT = 60;

export function listTitle(posts: readonly Post[], list: "rollup" | "digest"): string {
  const entries = counted(posts.length, "new entry", "new entries");
  return list === "digest" ? `Digest: ${entries}` : entries;
}

/** Linked titles under their feeds' names, and a menu to save one. */
export function listMessage(posts: readonly Post[], list: "rollup" | "digest"): Message {
  const blocks: Block[] = [{ kind: "heading", text: listTitle(posts, list) }];
  for (const { name, items } of sections(posts)) blocks.push({ kind: "text", text: name }, { kind: "list", items });
  blocks.push(listControls(posts.flatMap(({ id, card }) => (card ? [{ id, title: headline(card, HEADLINE) }] : []))));
  return { blocks };
}

export function listWeight(posts: readonly Post[]): number {
  const texts = sections(posts).flatMap(({ name, items }) => [name, ...items]);
  return texts.reduce((sum, text) => sum + weigh(text), HEADING_WEIGHT);
}

function sections(posts: readonly Post[]): { name: Text; items: Text[] }[] {
  const byFeed = new Map<string, Text[]>();
  for (const { card } of posts) {
    if (card) byFeed.set(card.feed, [...(byFeed.get(card.feed) ?? []), [linkedHeadline(card, HEADLINE)]]);
  }
  return [...byFeed].map(([feed, items]) => ({ name: [{ kind: "strong", text: feed }], items }));
}
