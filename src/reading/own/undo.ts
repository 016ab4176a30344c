import type { Core } from "../../core.ts";
import { addToFolders } from "../../follows/folders.ts";
import { followQuota } from "../../follows/limits/quota.ts";
import { type FollowSnapshot, restoreFollow } from "../../follows/undo.ts";
import { ownChannel } from "../../people/people.ts";
import { loadControlState, saveControlState } from "../../store/control-state.ts";
import type { Db } from "../../store/tables.ts";

/** It is kept as control state, so its keys are stored data. */
type UndoState = ({ kind: "unfollow" } & FollowSnapshot) | { kind: "remove-folder"; name: string; followIds: number[] };

export function saveUndo(db: Db, personId: number, state: UndoState): Promise<string> {
  return saveControlState(db, ownChannel(personId), state, Date.now());
}

/** Brings back a follow or a folder that the person removed. Doing so twice changes nothing more. */
export function undoForSelf(
  { store, settings }: Pick<Core, "store" | "settings">,
  personId: number,
  undoId: string,
): Promise<{ kind: "restored"; name: string } | { kind: "refused"; reason: string }> {
  const [own, now] = [ownChannel(personId), Date.now()];
  return store.write(async (db) => {
    const state = await loadControlState<UndoState>(db, own, undoId, now);
    if (state?.kind === "remove-folder") {
      for (const followId of state.followIds) await addToFolders(db, followId, [state.name]);
    } else if (state?.kind === "unfollow") {
      const quota = await followQuota(db, own, own, settings);
      if (quota.left === 0) return { kind: "refused", reason: quota.refusal };
      await restoreFollow(db, state, now);
    } else {
      return { kind: "refused", reason: "That can no longer be undone: Undo works for a day." };
    }
    return { kind: "restored", name: state.name };
  });
}
