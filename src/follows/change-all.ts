// Changing the options of all follows of a channel at once, and undoing that.

import { type FollowOptions, readOptions } from "../options/options.ts";
import { lockRows } from "../store/locks.ts";
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { rescheduleDigest } from "./change.ts";
import { applyEvery } from "./schedule-feeds.ts";

type Key = keyof FollowOptions;

/** All that it takes to undo `changeAllFollows`. It is kept as control state, so its keys are stored data. */
export interface BulkChange {
  channelId: number;
  /** The options that were applied. One that `applied` lacks was reset. */
  keys: Key[];
  applied: FollowOptions;
  /** The follows that changed, grouped by the values that they had. */
  earlier: { values: FollowOptions; followIds: number[] }[];
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const pick = (options: FollowOptions, keys: Key[]): FollowOptions =>
  Object.fromEntries(keys.map((key) => [key, options[key]]));

/** Sets the options in `changes` on each follow of a channel, and clears those that are undefined there. */
export async function changeAllFollows(
  db: Db,
  channelId: number,
  changes: FollowOptions,
  now: number,
): Promise<{ changed: number; total: number; undo: BulkChange }> {
  const keys = Object.keys(changes) as Key[];
  const { changed, total } = await rewriteOptions(db, channelId, (_, options) => ({ ...options, ...changes }), now);
  const earlier = [...groupIds(changed, ({ before }) => pick(before, keys))].map(([json, followIds]) => ({
    values: readOptions(json),
    followIds,
  }));
  return { changed: changed.length, total, undo: { channelId, keys, applied: changes, earlier } };
}

/** Gives each follow its earlier values, except where an option was changed again since. Returns how many changed. */
export async function undoBulkChange(db: Db, change: BulkChange, now: number): Promise<number> {
  const { channelId, keys, applied } = change;
  const earlier = new Map(change.earlier.flatMap(({ values, followIds }) => followIds.map((id) => [id, values])));
  const restore = (id: number, options: FollowOptions): FollowOptions => {
    const values = earlier.get(id);
    const untouched = keys.filter((key) => isSame(options[key], applied[key]));
    return values ? { ...options, ...pick(values, untouched) } : options;
  };
  return (await rewriteOptions(db, channelId, restore, now)).changed.length;
}

async function rewriteOptions(
  db: Db,
  channelId: number,
  rewrite: (id: number, options: FollowOptions) => FollowOptions,
  now: number,
): Promise<{ changed: { id: number; before: FollowOptions }[]; total: number }> {
  await lockRows(db, "channels", [channelId]);
  // An update that changes nothing locks the rows on both engines, so that a change to one follow is not lost.
  const rows = await db
    .updateTable("follows")
    .set((row) => ({ paused: row.ref("paused") }))
    .where("channelId", "=", channelId)
    .returning(["id", "feedId", "options", "paused"])
    .execute();
  const changed = rows.flatMap(({ id, feedId, paused, options: stored }) => {
    const before = readOptions(stored);
    const options = rewrite(id, before);
    if (!options.mentions) options.mentionFor = undefined;
    return isSame(options, before) ? [] : [{ id, feedId, paused, before, options }];
  });
  for (const [options, ids] of groupIds(changed, (follow) => follow.options)) {
    for (const batch of inBatches(ids)) {
      await db.updateTable("follows").set({ options }).where("id", "in", batch).execute();
    }
  }
  const rescheduled = changed.filter(({ before, options }) => before.every !== options.every);
  await applyEvery(
    db,
    rescheduled.map(({ feedId }) => feedId),
    now,
  );

  const gathering = db.selectFrom("posts").select("followId").distinct().where("channelId", "=", channelId);
  const waiting = new Set((await gathering.where("dueAt", ">", now).execute()).map(({ followId }) => followId));
  for (const follow of changed) {
    if (waiting.has(follow.id) && !isSame(follow.before.digest, follow.options.digest)) {
      await rescheduleDigest(db, follow, now);
    }
  }
  return { changed, total: rows.length };
}

/** The ids of `follows`, by the JSON of their `optionsOf`. */
function groupIds<T extends { id: number }>(
  follows: T[],
  optionsOf: (follow: T) => FollowOptions,
): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const follow of follows) {
    const json = JSON.stringify(optionsOf(follow));
    const ids = groups.get(json) ?? [];
    groups.set(json, ids);
    ids.push(follow.id);
  }
  return groups;
}
