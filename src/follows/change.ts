import { syncFeeds } from "../feeds/feeds.ts";
import { nextDigest } from "../options/digest/next.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import type { Db } from "../store/tables.ts";
import type { Follow } from "./follows.ts";

/** The due time of a paused follow's waiting posts: the last moment that a date can hold. */
const HELD = 8.64e15;

/** When a follow's waiting posts go out. */
export function dueAtFor({ paused, options }: Pick<Follow, "paused" | "options">, now: number): number {
  if (paused) return HELD;
  return options.digest ? nextDigest(options.digest, now) : 0;
}

/** Sets the options in `changes` and clears those that are undefined there. False if the follow is gone. */
export async function changeOptions(db: Db, id: number, changes: FollowOptions, now: number): Promise<boolean> {
  const follow = db.updateTable("follows").where("id", "=", id);
  // An update locks the row on both engines, so that two people's changes both count.
  const row = await follow
    .set((row) => ({ paused: row.ref("paused") }))
    .returning(["options", "paused"])
    .executeTakeFirst();
  if (!row) return false;
  const options = { ...readOptions(row.options), ...changes };
  await follow.set({ options: JSON.stringify(options) }).execute();
  // When a digest is turned off, what it has gathered goes out now, as a last one.
  if ("digest" in changes) await reschedule(db, id, dueAtFor({ ...row, options }, now) || now, now);
  return true;
}

/** Posts that are waiting stay until the follow is resumed. False if it was already as asked. */
export async function setPaused(db: Db, id: number, paused: boolean, now: number): Promise<boolean> {
  const row = await db
    .updateTable("follows")
    .set(paused ? { paused: 1 } : { paused: 0, activeSince: now })
    .where("id", "=", id)
    .where("paused", "=", paused ? 0 : 1)
    .returning(["options", "paused", "feedId"])
    .executeTakeFirst();
  if (!row) return false;
  await reschedule(db, id, dueAtFor({ ...row, options: readOptions(row.options) }, now), paused ? -1 : now);
  await syncFeeds(db, [row.feedId], now);
  return true;
}

/** Gives a new time to the waiting posts of a follow that are due after `dueAfter`. */
export async function reschedule(db: Db, followId: number, dueAt: number, dueAfter: number): Promise<void> {
  await db
    .updateTable("posts")
    .set({ dueAt })
    .where((is) => is.and({ followId, kind: "auto", state: "queued" }))
    .where("dueAt", ">", dueAfter)
    .execute();
}
