import type { Block, Message, Text } from "../../chat/message.ts";
import { MAX_MESSAGE_LENGTH, renderedLength } from "../../chat/size.ts";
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
  const feeds = new Set<string>();
  let length = FRAME_LENGTH;
  const firstOver = posts.findIndex(({ card }, index) => {
    if (card) {
      if (!feeds.has(card.feed)) length += renderedLength(sectionName(card.feed));
      length += renderedLength([linkedHeadline(card, HEADLINE)]);
      feeds.add(card.feed);
    }
    return index > 0 && length + renderedLength(mentionSpans(pingsOf(posts.slice(0, index + 1)))) > MAX_MESSAGE_LENGTH;
  });
  return firstOver < 0 ? posts.length : firstOver;
}

const sectionName = (feed: string): Text => [{ kind: "strong", text: feed }];

function sections(posts: readonly Post[]): { name: Text; items: Text[] }[] {
  const byFeed = new Map<string, Text[]>();
  for (const { card } of posts) {
    if (card) byFeed.set(card.feed, [...(byFeed.get(card.feed) ?? []), [linkedHeadline(card, HEADLINE)]]);
  }
  return [...byFeed].map(([feed, items]) => ({ name: sectionName(feed), items }));
}
