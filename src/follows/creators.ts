// A follow's creator is the account that made it, in `follows.madeBy`.
import type { Account } from "../chat/refs.ts";
import { rewriteControlStates } from "../store/control-state.ts";
import type { Db } from "../store/tables.ts";
import type { BulkSnapshot, FollowSnapshot } from "./undo.ts";

/** The ids of up to `limit` accounts that made follows in a channel. */
export async function creatorsIn(db: Db, channelId: number, limit: number): Promise<string[]> {
  const follows = db.selectFrom("follows").select("madeBy").distinct().where("channelId", "=", channelId);
  return (await follows.where("madeBy", "is not", null).limit(limit).execute()).flatMap(({ madeBy }) => madeBy ?? []);
}

/** Removes an account's id from its follows, which stay, and from the snapshots that anyone's Undo would restore. */
export async function forgetCreator(db: Db, { platform, id }: Account): Promise<void> {
  await db
    .updateTable("follows")
    .set({ madeBy: null })
    .where("madeBy", "=", id)
    .where("channelId", "in", db.selectFrom("channels").select("id").where("platform", "=", platform))
    .execute();
  const forget = <State extends Partial<FollowSnapshot>>(state: State): State =>
    state.madeBy === id && state.channel?.platform === platform ? { ...state, madeBy: null } : state;
  await rewriteControlStates<Partial<FollowSnapshot & BulkSnapshot>>(db, `"madeBy":${JSON.stringify(id)}`, (state) =>
    state.snapshots ? { ...state, snapshots: state.snapshots.map(forget) } : forget(state),
  );
}
