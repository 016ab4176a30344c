// A feed that moves for good to the address of another becomes that one.

import { type FeedRow, syncFeeds } from "../feeds/feeds.ts";
import type { Db } from "../store/tables.ts";
import { dueAtFor, reschedule } from "./change.ts";
import { listFollows } from "./follows.ts";

/**
 * Leaves one follow in each channel that has both feeds. Call it before either takes the document: to the feed that
 * moved, all that the other has long since posted there may be new.
 */
export async function dropDoubles(db: Db, from: FeedRow, into: FeedRow, now: number): Promise<void> {
  const theirs = new Map((await listFollows(db, { feedId: into.id })).map((follow) => [follow.channelId, follow]));
  for (const moved of await listFollows(db, { feedId: from.id })) {
    const there = theirs.get(moved.channelId);
    if (!there) continue;
    // The one that stays is one that is posting, if either is.
    const [kept, dropped] = !there.paused && (into.primed || moved.paused) ? [there, moved] : [moved, there];
    if (dropped.paused) await reschedule(db, dropped.id, dueAtFor(kept, now), now);
    await db.updateTable("posts").set({ followId: kept.id }).where("followId", "=", dropped.id).execute();
    await db.deleteFrom("follows").where("id", "=", dropped.id).execute();
  }
}

/** Moves the follows, once no channel has both. The entries stay for the messages that show them. */
export async function mergeFeeds(db: Db, from: FeedRow, intoId: number, now: number): Promise<void> {
  await db.updateTable("follows").set({ feedId: intoId }).where("feedId", "=", from.id).execute();
  await db.updateTable("feeds").set({ formerUrl: from.url }).where("id", "=", intoId).execute();
  await syncFeeds(db, [from.id, intoId], now);
}
