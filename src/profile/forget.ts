import { findChannel } from "../channels/channels.ts";
import type { Account } from "../chat/refs.ts";
import { forgetCreator } from "../follows/creators.ts";
import { deleteChannel } from "../follows/moves/channels.ts";
import { deleteAllSaves } from "../library/remove.ts";
import { accountsOf, deletePerson, findPerson, ownChannel, withPersonLock } from "../people/people.ts";
import { forgetHeldReactions } from "../posts/sent/held-reactions.ts";
import { deleteControlStates } from "../store/control-state.ts";
import type { Store } from "../store/store.ts";

/** Erases the person behind a chat account. */
export async function forgetPerson(store: Store, account: Account, now: number): Promise<void> {
  // `account` is passed on because someone who only ever followed feeds has no row in `accounts`.
  await erasePerson(store, await findPerson(store.db, account), now, [account]);
}

/** Erases a person, with every account linked to them. Channels keep their follows. */
export async function erasePerson(
  store: Store,
  personId: number,
  now: number,
  unstored: Account[] = [],
): Promise<void> {
  await deleteAllSaves(store, personId);
  await withPersonLock(store, personId, async (db) => {
    for (const owner of [...unstored, ownChannel(personId), ...(await accountsOf(db, personId))]) {
      await deleteControlStates(db, owner);
      await forgetCreator(db, owner);
      await forgetHeldReactions(db, owner);
    }
    const channel = await findChannel(db, ownChannel(personId));
    if (channel) await deleteChannel(db, channel.id, now);
    await deletePerson(db, personId);
  });
}
