import { type Selectable, sql } from "kysely";
import { lockRows } from "../store/locks.ts";
import { prepared } from "../store/prepared.ts";
import { inBatches } from "../store/store.ts";
import type { FeedsTable } from "../store/tables/feeds.ts";
import type { Db } from "../store/tables.ts";

export type FeedRow = Selectable<FeedsTable>;

/**
 * Whether the stored entries are up to date, so that an unknown entry in the next document is news. A feed has no
 * baseline before its first check, or after a time without an active follow.
 */
export function hasBaseline({ primed }: Pick<FeedRow, "primed">): boolean {
  return primed === 1;
}

export function findFeed(db: Db, url: string): Promise<FeedRow | undefined> {
  return db.selectFrom("feeds").selectAll().where("url", "=", url).executeTakeFirst();
}

/** Finds or inserts the feed's row, and locks it. */
export function ensureFeed(db: Db, url: string): Promise<FeedRow> {
  return db
    .insertInto("feeds")
    .values({ url, host: new URL(url).hostname })
    .onConflict((conflict) => conflict.column("url").doUpdateSet({ formerUrl: sql`feeds."formerUrl"` }))
    .returningAll()
    .executeTakeFirstOrThrow();
}

const touchFeed = prepared((db, id: number) =>
  db.updateTable("feeds").set({ failures: sql`failures` }).where("id", "=", id).returningAll(),
);

/** Reads a feed's row and locks it. An update that changes nothing does that on both engines. */
export async function lockFeed(db: Db, id: number): Promise<FeedRow | undefined> {
  return (await touchFeed(db, id))[0];
}

/** Call after follows have changed: a feed is checked exactly while it has a follow that is not paused. */
export async function startOrStopChecks(db: Db, feedIds: readonly number[], firstCheckAt: number): Promise<void> {
  const wanted = sql<boolean>`exists (select 1 from follows where follows."feedId" = feeds.id and follows.paused = 0)`;
  // Locked by a statement of its own, so that `wanted` sees a follow which the lock's previous holder has added.
  await lockRows(db, "feeds", feedIds);
  for (const batch of inBatches(feedIds)) {
    const feeds = db.updateTable("feeds").where("id", "in", batch);
    await feeds.set({ nextCheckAt: firstCheckAt }).where("nextCheckAt", "is", null).where(wanted).execute();
    // The baseline is dropped, since what a feed publishes while nobody follows it is backlog.
    await feeds.set({ nextCheckAt: null, primed: 0, outageTold: 0 }).where(sql<boolean>`not ${wanted}`).execute();
  }
}

/** Keeps the feed's entries from being pruned while the unfollow can be undone. */
export async function markUnfollowed(db: Db, id: number, now: number): Promise<void> {
  await db.updateTable("feeds").set({ unfollowedAt: now }).where("id", "=", id).execute();
}

/** Takes back the baseline that an unfollow dropped, unless a document was recorded after `revision`. */
export async function restoreBaseline(db: Db, id: number, revision: number): Promise<void> {
  await db.updateTable("feeds").set({ primed: 1 }).where("id", "=", id).where("revision", "=", revision).execute();
}
