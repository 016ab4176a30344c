import type { Core } from "../core.ts";
import { prepareDocument } from "../feeds/entries/record.ts";
import { addFollow } from "../follows/add.ts";
import { type Follow, inChannel, listFollows, removeFollow } from "../follows/follows.ts";
import { consumeFetchLimit } from "../follows/limits.ts";
import { ownChannel } from "../people/people.ts";
import { wakeChannels } from "../posts/queue.ts";
import type { FeedChoice } from "../sources/fetcher.ts";
import type { Store } from "../store/store.ts";
import type { ReaderAccess } from "./access.ts";

export type Following =
  | { kind: "following"; feedId: number }
  | { kind: "choices"; choices: FeedChoice[] }
  | { kind: "refused"; reason: string };

const UNCONFIRMED = "The chat platform could not be asked whether you are a member here. Try again in a minute.";

/** Adds the feed behind whatever was typed to a person's own stream. */
export async function followForSelf(
  { store, fetcher, settings, jobs }: Core,
  { personId, account, admitted }: ReaderAccess,
  typed: string,
): Promise<Following> {
  const reason = admitted ? await consumeFetchLimit(store, account, settings.MAX_FETCHES_PER_MINUTE) : UNCONFIRMED;
  if (reason) return { kind: "refused", reason };
  const fetched = await fetcher.find(typed);
  if (fetched.kind === "failed") return { kind: "refused", reason: fetched.message };
  if (fetched.kind === "choices") return fetched;
  const own = ownChannel(personId);
  const request = { channel: own, by: own, fetched, document: await prepareDocument(fetched.feed), options: {} };
  const result = await store.write((db) => addFollow(db, request, settings, Date.now()));
  if (result.kind === "refused") return result;
  wakeChannels(jobs, result.queued);
  return { kind: "following", feedId: result.follow.feedId };
}

/** Gives the follow that it ended, if there was one. */
export function unfollowForSelf(store: Store, personId: number, feedId: number): Promise<Follow | undefined> {
  return store.write(async (db) => {
    const [follow] = await listFollows(db, { ...inChannel(ownChannel(personId)), feedId });
    if (follow) await removeFollow(db, follow, Date.now());
    return follow;
  });
}
