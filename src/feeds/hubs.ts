// A feed whose WebSub hub has proved itself is polled slowly.
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { type FeedRow, hasBaseline } from "./feeds.ts";
import { type Intervals, nextInterval } from "./schedule.ts";

/** Call when a pushed entry has appeared in the feed, whose row the caller has locked. */
export async function trustHub(db: Db, feed: FeedRow, until: number, intervals: Intervals, now: number): Promise<void> {
  if (!hasBaseline(feed) || feed.failures > 0) return;
  const activity = { ...feed, quietMs: 0, first: false, pushed: true };
  const nextCheckAt = (feed.checkedAt ?? now) + nextInterval(activity, intervals, Math.random());
  await db.updateTable("feeds").set({ hubTrustedUntil: until, nextCheckAt }).where("id", "=", feed.id).execute();
}

/** A feed whose hub was trusted is checked at once, which returns it to the usual schedule. */
export async function distrustHubs(db: Db, feedIds: readonly number[], now: number): Promise<void> {
  for (const batch of inBatches(feedIds)) {
    const trusted = db.updateTable("feeds").where("id", "in", batch).where("hubTrustedUntil", "is not", null);
    // The time of a failing feed may be that of a `Retry-After`, and `every:` does not depend on a hub.
    const slowed = trusted.where("failures", "=", 0).where("everyOnly", "=", 0).where("nextCheckAt", ">", now);
    await slowed.set({ nextCheckAt: now }).execute();
    await trusted.set({ hubTrustedUntil: null }).execute();
  }
}
