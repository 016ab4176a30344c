// Changing a follow's options, and pausing and resuming it. Each changes when its queued posts are due.

import { nextDigest } from "../options/digest/next.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import { DUE_NOW, DUE_WHEN_RESUMED, reschedule } from "../posts/transitions.ts";
import type { Db } from "../store/tables.ts";
import { type Follow, lockFollow } from "./follows.ts";
import { applyEvery, scheduleFeeds } from "./schedule-feeds.ts";

/** When a post that the follow queues now goes out. */
export function dueAtFor({ paused, options }: Pick<Follow, "paused" | "options">, now: number): number {
  if (paused) return DUE_WHEN_RESUMED;
  return options.digest ? nextDigest(options.digest, now) : DUE_NOW;
}

/** Sets the options in `changes` and clears those that are undefined there. False if the follow is gone. */
export async function changeOptions(db: Db, id: number, changes: FollowOptions, now: number): Promise<boolean> {
  const follow = db.updateTable("follows").where("id", "=", id);
  // An update that changes nothing locks the row on both engines, so that two people's changes both count.
  const row = await follow
    .set((row) => ({ paused: row.ref("paused") }))
    .returning(["options", "paused", "feedId"])
    .executeTakeFirst();
  if (!row) return false;
  const options = { ...readOptions(row.options), ...changes };
  await follow.set({ options: JSON.stringify(options) }).execute();
  if ("every" in changes) await applyEvery(db, [row.feedId], now);
  if ("digest" in changes) await rescheduleDigest(db, { id, paused: row.paused, options }, now);
  return true;
}

/** Pauses or resumes a follow. Its queued posts wait until it is resumed. False if it was already as asked. */
export async function setPaused(db: Db, id: number, paused: boolean, now: number): Promise<boolean> {
  const follow = await db.selectFrom("follows").select(["feedId", "channelId"]).where("id", "=", id).executeTakeFirst();
  if (follow) await lockFollow(db, follow);
  const row = await db
    .updateTable("follows")
    .set(paused ? { paused: 1 } : { paused: 0, activeSince: now })
    .where("id", "=", id)
    .where("paused", "=", paused ? 0 : 1)
    .returning(["options", "paused", "feedId"])
    .executeTakeFirst();
  if (!row) return false;
  const dueAt = dueAtFor({ ...row, options: readOptions(row.options) }, now);
  await reschedule(db, id, dueAt, paused ? undefined : now);
  await scheduleFeeds(db, [row.feedId], now);
  return true;
}

export async function pauseFollowsOfFeed(db: Db, feedId: number, now: number): Promise<void> {
  const follows = db.selectFrom("follows").select("id").where("feedId", "=", feedId).orderBy("channelId");
  for (const { id } of await follows.execute()) await setPaused(db, id, true, now);
}

/** After the clock was set back: a digest keeps its time of day, and waits no longer than for the next one. */
export async function shiftDigestTimes(db: Db, now: number): Promise<void> {
  const waiting = db.selectFrom("posts").select("followId").where("dueAt", ">", now);
  for (const { id, paused, options } of await db
    .selectFrom("follows")
    .selectAll()
    .where("id", "in", waiting)
    .execute()) {
    const dueAt = digestTime({ paused, options: readOptions(options) }, now);
    await reschedule(db, id, dueAt, dueAt);
  }
}

export function rescheduleDigest(
  db: Db,
  follow: Pick<Follow, "id" | "paused" | "options">,
  now: number,
): Promise<void> {
  return reschedule(db, follow.id, digestTime(follow, now), now);
}

/** When the posts gathered for a digest go out. If the digest was turned off that is `now`, as a last digest. */
function digestTime(follow: Pick<Follow, "paused" | "options">, now: number): number {
  const dueAt = dueAtFor(follow, now);
  return dueAt === DUE_NOW ? now : dueAt;
}
