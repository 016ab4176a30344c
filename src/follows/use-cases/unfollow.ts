import { saveControlState } from "../../store/control-state.ts";
import type { Store } from "../../store/store.ts";
import { withinFastLimit } from "../fast-follows.ts";
import { type Follow, removeFollow } from "../follows.ts";
import { followQuota } from "../limits.ts";
import { type FollowSnapshot, restoreFollow, snapshotFollow } from "../undo.ts";
import { type Actor, type AnnounceServices, boldName, changeAndAnnounce } from "./announce.ts";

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
    return ["unfollowed ", boldName(follow), "."];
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

/** Removes a follow with no notice and no Undo, where there is no channel to post in. False if it was already gone. */
export function unfollowSilently(store: Store, follow: Follow): Promise<boolean> {
  return store.write((db) => removeFollow(db, follow, Date.now()));
}
