// A fast follow is one whose `every:` is shorter than POLL_INTERVAL. Paused ones count, so resuming is never refused.
import type { ChannelRef } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import { type FollowOptions, readOptions } from "../../options/options.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Db } from "../../store/tables.ts";
import { pluralize } from "../../text/plural.ts";
import { formatShortDuration } from "../../time.ts";

export type FastLimits = Pick<Settings, "POLL_INTERVAL" | "MAX_FAST_FOLLOWS">;

/** Its message is for the user. */
export class TooManyFastFollowsError extends Error {}

export function isFast({ every }: FollowOptions, { POLL_INTERVAL }: FastLimits): boolean {
  return every !== undefined && every < POLL_INTERVAL;
}

/** How many more fast follows the channel's server may have, or the channel itself if it is in none. May be negative. */
export async function fastFollowsLeft(db: Db, channel: ChannelRef, limits: FastLimits): Promise<number> {
  if (PLATFORM_TRAITS[channel.platform].operatorOnly) return Number.POSITIVE_INFINITY;
  const rows = await db
    .selectFrom("follows")
    .innerJoin("channels", "channels.id", "follows.channelId")
    .select("options")
    .where((is) => is.and({ platform: channel.platform, server: channel.server }))
    .$if(!channel.server, (follows) => follows.where("ref", "=", channel.id))
    .where("options", "like", '%"every":%')
    .execute();
  return limits.MAX_FAST_FOLLOWS - rows.filter(({ options }) => isFast(readOptions(options), limits)).length;
}

export function fastFollowRefusal({ platform, server }: ChannelRef, limits: FastLimits): string {
  const [who, usual] = [
    server ? `This ${PLATFORM_TRAITS[platform].serverNoun}` : "You",
    formatShortDuration(limits.POLL_INTERVAL),
  ];
  return `${who} may have ${pluralize(limits.MAX_FAST_FOLLOWS, "feed")} checked more often than every ${usual}, and that would be more. Use every:auto here or on another feed, or ask whoever runs the bot to raise MAX_FAST_FOLLOWS.`;
}

/** Runs `change`, and throws if it adds fast follows beyond the limit, which rolls the transaction back. */
export async function withinFastLimit<Result>(
  db: Db,
  channel: ChannelRef,
  limits: FastLimits,
  change: () => Promise<Result>,
): Promise<Result> {
  const before = await fastFollowsLeft(db, channel, limits);
  const result = await change();
  if ((await fastFollowsLeft(db, channel, limits)) < Math.min(0, before))
    throw new TooManyFastFollowsError(fastFollowRefusal(channel, limits));
  return result;
}
