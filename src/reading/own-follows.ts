import type { Core } from "../core.ts";
import { type Follow, inChannel, listFollows } from "../follows/follows.ts";
import { discoverFeed, followFeed } from "../follows/use-cases/follow.ts";
import { unfollowSilently } from "../follows/use-cases/unfollow.ts";
import { ownChannel } from "../people/people.ts";
import type { FeedChoice, PageOffer } from "../sources/fetcher.ts";
import type { Store } from "../store/store.ts";
import type { ReaderAccess } from "./access.ts";

export type Following =
  | { kind: "following"; feedId: number }
  | { kind: "choices"; choices: FeedChoice[] }
  | PageOffer
  | { kind: "refused"; reason: string };

const MEMBERSHIP_UNKNOWN = "The chat platform could not be asked whether you are a member here. Try again in a minute.";

/** Adds the feed behind whatever was typed to a person's own stream. */
export async function followForSelf(
  core: Core,
  { personId, account, admitted }: ReaderAccess,
  typed: string,
): Promise<Following> {
  if (!admitted) return { kind: "refused", reason: MEMBERSHIP_UNKNOWN };
  const fetched = await discoverFeed(core, account, typed);
  if (fetched.kind !== "feed") return fetched;
  const own = ownChannel(personId);
  const result = await followFeed(core, { channel: own, by: own, fetched, options: {} });
  return result.kind === "refused" ? result : { kind: "following", feedId: result.follow.feedId };
}

/** Removes a feed from a person's own stream. Returns the removed follow, if there was one. */
export async function unfollowForSelf(store: Store, personId: number, feedId: number): Promise<Follow | undefined> {
  const [follow] = await listFollows(store.db, { ...inChannel(ownChannel(personId)), feedId });
  return follow && (await unfollowSilently(store, follow)) ? follow : undefined;
}
