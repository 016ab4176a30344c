import type { Db } from "../store/tables.ts";
import { type FeedRow, hasBaseline, lockFeed } from "./feeds.ts";

export type Every = Pick<FeedRow, "everyMs" | "everyOnly">;

/** Stores what a feed's follows ask for with `every:`, and moves its next check to suit. */
export async function setEvery(db: Db, id: number, every: Every, now: number): Promise<void> {
  const feed = await lockFeed(db, id);
  if (!feed) return;
  const nextCheckAt = nextCheckWith(every, feed, now);
  await db.updateTable("feeds").set(every).set({ nextCheckAt }).where("id", "=", id).execute();
}

function nextCheckWith({ everyMs, everyOnly }: Every, feed: FeedRow, now: number): number | null {
  const { nextCheckAt, checkedAt, failures } = feed;
  // A failing feed keeps its time, which may be that of a `Retry-After`.
  if (nextCheckAt === null || checkedAt === null || failures > 0 || !hasBaseline(feed)) return nextCheckAt;
  const asked = Math.max(now, checkedAt + (everyMs ?? Number.POSITIVE_INFINITY));
  if (everyOnly) return asked;
  // The usual schedule starts again with a check, since the time that was set may be up to a day away.
  return Math.min(nextCheckAt, feed.everyOnly ? now : asked);
}
