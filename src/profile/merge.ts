import { moveFollows } from "../follows/moves/channels.ts";
import { reassignSaves } from "../library/merge.ts";
import { countSaves } from "../library/search/find.ts";
import { reassignMails } from "../mail/queue.ts";
import { mergePersonInto } from "../people/merge.ts";
import { lockPerson, ownChannel } from "../people/people.ts";
import { deleteControlStates } from "../store/control-state.ts";
import type { Engine } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { mergeReadState } from "../unread/merge.ts";
import { reassignProviderAccounts } from "./providers/provider-accounts.ts";
import { reassignSignIns } from "./sign-ins.ts";

/**
 * Makes one person of two, and gives the id that remains: that of the larger library, so that fewer saves move.
 * A table with a `personId` whose rows should survive linking needs a call here.
 */
export async function mergePeople(db: Db, engine: Engine, [a, b]: [number, number], now: number): Promise<number> {
  // Locking in the order of ids keeps two merges from deadlocking.
  for (const id of [Math.min(a, b), Math.max(a, b)]) await lockPerson(db, engine, id);
  const [toId, fromId] = (await countSaves(db, a)) > (await countSaves(db, b)) ? [a, b] : [b, a];
  await reassignSaves({ db, engine, personId: toId }, fromId);
  await mergeReadState(db, fromId, toId);
  await reassignMails(db, fromId, toId);
  await reassignSignIns(db, fromId, toId);
  await reassignProviderAccounts(db, fromId, toId);
  await moveFollows(db, ownChannel(fromId), ownChannel(toId), now);
  // `forget` would not find these once their owner is gone.
  await deleteControlStates(db, ownChannel(fromId));
  await mergePersonInto(db, fromId, toId);
  return toId;
}
