import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { hashOf } from "../../text/hash.ts";

/** Anyone can start a sign-in and use its state, so beyond this many rows the oldest make room. */
export const MAX_USED_STATES = 10_000;

/** True for the first call with this OAuth state, in any process. The caller refuses it after `expiresAt`. */
export function consumeState(store: Store, state: string, expiresAt: number): Promise<boolean> {
  return store.write(async (db) => {
    const added = await db
      .insertInto("usedStates")
      .values({ hash: hashOf(state), expiresAt })
      .onConflict((conflict) => conflict.doNothing())
      .returning("hash")
      .executeTakeFirst();
    const newestDropped = db
      .selectFrom("usedStates")
      .select("expiresAt")
      .orderBy("expiresAt", "desc")
      .limit(1)
      .offset(MAX_USED_STATES);
    await db.deleteFrom("usedStates").where("expiresAt", "<=", newestDropped).execute();
    return added !== undefined;
  });
}

export async function pruneUsedStates(db: Db, now: number): Promise<void> {
  await db.deleteFrom("usedStates").where("expiresAt", "<=", now).execute();
}
