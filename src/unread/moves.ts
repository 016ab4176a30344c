// A follow that a redirect moves to another feed finds copies of its entries there, under other ids.
import { findCopies } from "../feeds/entries/copies.ts";
import { parseIdentity } from "../feeds/entries/identity.ts";
import type { Follow } from "../follows/follows.ts";
import { type FormerFeed, listFormerFeeds } from "../follows/moves/former-feeds.ts";
import { idList } from "../store/id-list.ts";
import type { Db } from "../store/tables.ts";
import { MAX_MARKS_PER_FEED } from "./marking/compact.ts";
import { addMarks, setWatermarks, unreadIds, watermarksOf } from "./watermarks.ts";

/** Gives the feeds of `follows` the read state of the feeds that they were moved from. Returns those that got one. */
export async function carryOverMoves(db: Db, personId: number, follows: readonly Follow[]): Promise<Set<number>> {
  const feedOf = new Map(follows.map(({ id, feedId }) => [id, feedId]));
  const formers = await listFormerFeeds(db, [...feedOf.keys()]);
  const formerIds = formers.map(({ feedId }) => feedId);
  const known = await watermarksOf(db, personId, formerIds);
  const carried = new Set<number>();
  for (const former of formers) {
    const feedId = feedOf.get(former.followId);
    if (feedId === undefined || carried.has(feedId) || !known.has(former.feedId)) continue;
    await carryOver(db, personId, former, feedId);
    carried.add(feedId);
  }
  return carried;
}

async function carryOver(db: Db, personId: number, former: FormerFeed, feedId: number): Promise<void> {
  const rows = await db
    .selectFrom("entries")
    .select(["id", "identity"])
    .where("id", "in", idList(db, await unreadIds(db, personId, former.feedId, MAX_MARKS_PER_FEED)))
    .where("seenAt", "<=", former.movedAt)
    .execute();
  const unread = rows.map(({ id, identity }) => ({ id, identity: parseIdentity(identity ?? "") }));
  const copies = await findCopies(db, feedId, unread);
  const last = await db
    .selectFrom("entries")
    .select("id")
    .where((is) => is.and([is("feedId", "=", feedId), is("seenAt", "<=", former.movedAt)]))
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  const readThrough = last?.id ?? 0;
  await setWatermarks(db, personId, new Map([[feedId, readThrough]]));
  // A copy above the watermark is unread without a mark.
  const marked = unread.filter((entry) => (copies.get(entry)?.id ?? 0) <= readThrough);
  const marks = marked.map((entry) => ({ entryId: (copies.get(entry) ?? entry).id, feedId, read: 0 as const }));
  await addMarks(db, personId, marks);
}
