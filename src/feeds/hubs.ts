// A feed whose WebSub hub has proved itself is polled slowly.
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

export async function distrustHub(db: Db, id: number): Promise<void> {
  await db.updateTable("feeds").set({ hubTrustedUntil: null }).where("id", "=", id).execute();
}
