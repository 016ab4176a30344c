import type { ChannelRef } from "../../chat/refs.ts";
import { saveControlState } from "../../store/control-state.ts";
import { lockRows } from "../../store/locks.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { pluralize } from "../../text/plural.ts";
import { type Follow, inChannel, listFollows, removeFollow } from "../follows.ts";
import { TooManyFastFollowsError, withinFastLimit } from "../limits/fast-follows.ts";
import { followQuota } from "../limits/quota.ts";
import { type BulkSnapshot, type FollowSnapshot, restoreFollow, snapshotFollow } from "../undo.ts";
import { type Actor, type AnnounceServices, announce, announcedName, boldName, changeAndAnnounce } from "./announce.ts";

/**
 * Removes a follow and tells the channel. Returns the id of the control state that holds its `FollowSnapshot` for
 * `undoUnfollow`, or null if the follow was already gone.
 */
export async function unfollow(services: AnnounceServices, actor: Actor, follow: Follow): Promise<string | null> {
  let snapshotId: string | null = null;
  const removed = await changeAndAnnounce(services, actor, follow.channel, async (db, now) => {
    const snapshot = await snapshotFollow(db, follow);
    if (!(await removeFollow(db, follow, now))) return null;
    snapshotId = await saveControlState(db, actor.account, snapshot, now);
    return ["unfollowed ", announcedName(follow), "."];
  });
  return removed ? snapshotId : null;
}

/** Restores a follow, within the actor's and the server's limits, and tells the channel. */
export async function undoUnfollow(
  services: AnnounceServices,
  actor: Actor,
  snapshot: FollowSnapshot,
): Promise<{ kind: "restored" | "already-followed" } | { kind: "refused"; reason: string }> {
  const quota = await followQuota(services.store.db, snapshot.channel, actor.account, services.settings);
  if (quota.left === 0) return { kind: "refused", reason: quota.refusal };
  const restored = await changeAndAnnounce(services, actor, snapshot.channel, async (db, now) =>
    (await withinFastLimit(db, snapshot.channel, services.settings, () => restoreFollow(db, snapshot, now)))
      ? ["brought back ", boldName(snapshot), "."]
      : null,
  );
  return { kind: restored ? "restored" : "already-followed" };
}

/**
 * Removes follows of one channel, with one notice. `snapshotId` names the control state that holds the `BulkSnapshot`
 * for `undoUnfollowMany`. Null if all were already gone.
 */
export async function unfollowMany(
  services: AnnounceServices,
  actor: Actor,
  channel: ChannelRef,
  follows: readonly Follow[],
): Promise<{ count: number; snapshotId: string } | null> {
  let result: { count: number; snapshotId: string } | null = null;
  const removed = await changeAndAnnounce(services, actor, channel, async (db, now) => {
    // Every feed is locked before the channel is, in the order in which a check takes those locks.
    await lockRows(
      db,
      "feeds",
      follows.map(({ feedId }) => feedId),
    );
    const bulk: BulkSnapshot = { channel, snapshots: [] };
    for (const follow of follows) {
      const snapshot = await snapshotFollow(db, follow);
      if (await removeFollow(db, follow, now)) bulk.snapshots.push(snapshot);
    }
    const count = bulk.snapshots.length;
    if (count === 0) return null;
    result = { count, snapshotId: await saveControlState(db, actor.account, bulk, now) };
    return [`unfollowed ${pluralize(count, "feed")} here.`];
  });
  return removed ? result : null;
}

/** Restores as many follows as the limits allow, with one notice. `refusal` names the limit that kept the others out. */
export async function undoUnfollowMany(
  services: AnnounceServices,
  actor: Actor,
  { channel, snapshots }: BulkSnapshot,
): Promise<{ restored: number; refusal: string | null }> {
  const { store, settings } = services;
  const followed = new Set((await listFollows(store.db, inChannel(channel))).map(({ feed }) => feed.url));
  let [restored, refusal]: [number, string | null] = [0, null];
  // One transaction for each follow, so that no lock of a feed is awaited while the channel's is held.
  for (const snapshot of snapshots.filter(({ url }) => !followed.has(url))) {
    const quota = await followQuota(store.db, channel, actor.account, settings);
    if (quota.left === 0) {
      refusal = quota.refusal;
      break;
    }
    try {
      const restore = (db: Db) => withinFastLimit(db, channel, settings, () => restoreFollow(db, snapshot, Date.now()));
      if (await store.write(restore)) restored++;
    } catch (error) {
      if (!(error instanceof TooManyFastFollowsError)) throw error;
      refusal = error.message;
    }
  }
  if (restored > 0) await announce(services, actor, channel, [`brought back ${pluralize(restored, "feed")} here.`]);
  return { restored, refusal };
}

/** Removes a follow with no notice and no Undo, where there is no channel to post in. False if it was already gone. */
export function unfollowSilently(store: Store, follow: Follow): Promise<boolean> {
  return store.write((db) => removeFollow(db, follow, Date.now()));
}
