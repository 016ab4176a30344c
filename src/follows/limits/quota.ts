import type { Account, ChannelRef } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import { reserveFetch } from "../../people/fetch-limit.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { pluralize } from "../../text/plural.ts";
import { SECOND } from "../../time.ts";
import type { FastLimits } from "./fast-follows.ts";

type CountSetting = "MAX_FOLLOWS_PER_SERVER" | "MAX_FOLLOWS_PER_PERSON";
export type FollowLimits = Pick<Settings, CountSetting> & FastLimits;

export interface FollowQuota {
  /** How many more follows may be made. */
  left: number;
  /** What to say when none is left. */
  refusal: string;
}

/** The terminal, like the command line, is the operator's own and has no limits. */
export async function followQuota(
  db: Db,
  channel: ChannelRef,
  by: Account,
  limits: FollowLimits,
): Promise<FollowQuota> {
  if (PLATFORM_TRAITS[channel.platform].operatorOnly) return { left: Number.POSITIVE_INFINITY, refusal: "" };
  const follows = db
    .selectFrom("follows")
    .innerJoin("channels", "channels.id", "follows.channelId")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where("platform", "=", channel.platform);
  if (channel.platform === "web") {
    // Counted by channel, since the follows that came with a linked person still have that person as `madeBy`.
    const { count } = await follows.where("server", "=", "").where("ref", "=", channel.id).executeTakeFirstOrThrow();
    return quotaOf("You have added", "MAX_FOLLOWS_PER_PERSON", count, limits);
  }
  const own = await follows.where("madeBy", "=", by.id).executeTakeFirstOrThrow();
  // Also count the follows in the person's DM whose `madeBy` was cleared by `/feedkeep forget`.
  const direct = follows.where("server", "=", "").where("ref", "=", channel.id).where("madeBy", "is", null);
  const forgotten = await direct.executeTakeFirstOrThrow();
  const person = quotaOf("You have added", "MAX_FOLLOWS_PER_PERSON", own.count + forgotten.count, limits);
  if (!channel.server) return person;
  const all = await follows.where("server", "=", channel.server).executeTakeFirstOrThrow();
  const { serverNoun } = PLATFORM_TRAITS[channel.platform];
  const server = quotaOf(`This ${serverNoun} follows`, "MAX_FOLLOWS_PER_SERVER", all.count, limits);
  return server.left <= person.left ? server : person;
}

function quotaOf(subject: string, setting: CountSetting, used: number, limits: FollowLimits): FollowQuota {
  const refusal = `${subject} ${pluralize(limits[setting], "feed")}, which is the limit. Unfollow one, or ask whoever runs the bot to raise ${setting}.`;
  return { left: Math.max(0, limits[setting] - used), refusal };
}

/** Counts one fetch that a person asked for. Gives a refusal when they have asked for too many. */
export async function consumeFetchLimit(store: Store, account: Account, perMinute: number): Promise<string | null> {
  if (PLATFORM_TRAITS[account.platform].operatorOnly) return null;
  const now = Date.now();
  const slot = await reserveFetch(store, account, perMinute, now);
  if (slot.granted) return null;
  const wait = pluralize(Math.max(1, Math.ceil((slot.retryAt - now) / SECOND)), "second");
  return `That is too fast: I fetch at most ${pluralize(perMinute, "address", "addresses")} a minute for one person. Try again in ${wait}.`;
}
