import type { Block, Message, Text } from "../../chat/message.ts";
import { MAX_MESSAGE_LENGTH, renderedLength } from "../../chat/size.ts";
import { groupBy } from "../../group-by.ts";
import { pluralize } from "../../text/plural.ts";
import type { Batch } from "../batch.ts";
import type { Post } from "../load.ts";
import { listControls } from "./controls.ts";
import { headline, linkedHeadline } from "./headline.ts";
import { mentionSpans, pingsOf } from "./mentions.ts";

const HEADLINE = 120;
/** The heading, and the note under an unfinished digest. */
const FRAME_LENGTH = 100;
const DIGESTS = { hourly: "Hourly digest", daily: "Daily digest", weekly: "Weekly digest" };

export function listTitle({ posts, list }: Batch): string {
  const entries = pluralize(posts.length, "new entry", "new entries");
  if (list !== "digest") return entries;
  const every = posts[0].options.digest?.every;
  const name = every && posts.every(({ options }) => options.digest?.every === every) ? DIGESTS[every] : "Digest";
  return `${name}: ${entries}`;
}

/** Linked titles under their feeds' names, and a menu to save one. */
export function listMessage(batch: Batch): Message {
  const { posts, unfinished } = batch;
  const blocks: Block[] = [{ kind: "heading", text: listTitle(batch) }];
  const pings = mentionSpans(pingsOf(posts));
  if (pings.length > 0) blocks.push({ kind: "text", text: pings });
  for (const { name, items } of sections(posts)) blocks.push({ kind: "text", text: name }, { kind: "list", items });
  if (unfinished) blocks.push({ kind: "note", text: "Continued in the next message." });
  blocks.push(listControls(posts.flatMap(({ id, card }) => (card ? [{ id, title: headline(card, HEADLINE) }] : []))));
  return { blocks };
}

/** How many of these posts, from the first on, are sure to fit one list. The first always does. */
export function countFitting(posts: readonly Post[]): number {
  let count = posts.length;
  while (count > 1 && lengthOf(posts.slice(0, count)) > MAX_MESSAGE_LENGTH) count--;
  return count;
}

function lengthOf(posts: readonly Post[]): number {
  const texts = [mentionSpans(pingsOf(posts)), ...sections(posts).flatMap(({ name, items }) => [name, ...items])];
  return texts.reduce((sum, text) => sum + renderedLength(text), FRAME_LENGTH);
}

function sections(posts: readonly Post[]): { name: Text; items: Text[] }[] {
  const cards = posts.flatMap(({ card }) => card ?? []);
  return [...groupBy(cards, ({ feed }) => feed)].map(([feed, ofFeed]) => ({
    name: [{ kind: "strong", text: feed }],
    items: ofFeed.map((card) => [linkedHeadline(card, HEADLINE)]),
  }));
}
