import type { Account } from "../chat/refs.ts";
import { accountsOf, changeLibrary, findPerson } from "../people/people.ts";
import { deleteControlStates } from "../store/control-state.ts";
import type { Store } from "../store/store.ts";
import { deleteOwnChannel } from "./merge.ts";

const BATCH = 200;

/** Erases the person behind an account, with every account linked to it. Channels keep their follows. */
export async function forgetPerson(store: Store, account: Account, now: number): Promise<void> {
  const personId = await findPerson(store.db, account);
  // A large library goes in parts, so that other work gets its turn.
  for (let deleted = BATCH; deleted === BATCH; ) {
    deleted = await changeLibrary(store, personId, async ({ db }) => {
      const some = db.selectFrom("saves").select("id").where("personId", "=", personId).limit(BATCH);
      return (await db.deleteFrom("saves").where("id", "in", some).returning("id").execute()).length;
    });
  }
  await changeLibrary(store, personId, async ({ db }) => {
    // Someone who only ever followed feeds has no library, and is still named on those follows.
    for (const owner of [account, ...(await accountsOf(db, personId))]) {
      const { platform, id } = owner;
      await deleteControlStates(db, owner);
      await db
        .updateTable("follows")
        .set({ madeBy: null })
        .where("madeBy", "=", id)
        .where("channelId", "in", db.selectFrom("channels").select("id").where("platform", "=", platform))
        .execute();
    }
    await deleteOwnChannel(db, personId, now);
    await db.deleteFrom("people").where("id", "=", personId).execute();
  });
}
