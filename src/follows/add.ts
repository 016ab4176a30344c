import { ensureChannel } from "../channels/channels.ts";
import type { Account, ChannelRef } from "../chat/refs.ts";
import type { CheckSettings } from "../feeds/checks.ts";
import type { PreparedDocument } from "../feeds/entries/record.ts";
import { ensureFeed } from "../feeds/feeds.ts";
import type { FollowOptions } from "../options/options.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import type { FetchedFeed } from "../sources/fetcher.ts";
import type { Db } from "../store/tables.ts";
import { setPaused } from "./change.ts";
import { recordSuccess } from "./fan-out.ts";
import { type Follow, inChannel, listFollows } from "./follows.ts";
import { fastFollowRefusal, fastFollowsLeft, isFast } from "./limits/fast-follows.ts";
import { type FollowLimits, followQuota } from "./limits/quota.ts";
import { applyEvery } from "./schedule-feeds.ts";

export interface FollowRequest {
  channel: ChannelRef;
  by: Account;
  fetched: FetchedFeed;
  /** `prepareDocument` of what was fetched. */
  document: PreparedDocument;
  /** Used only for a new follow. An existing follow keeps its options. */
  options: FollowOptions;
}

/** `queued` are the channels to wake: the fetch for this follow counts as a check, and may queue posts for others. */
export type FollowResult =
  | { kind: "added" | "present" | "resumed"; follow: Follow; queued: ChannelToWake[] }
  | { kind: "refused"; reason: string };

/** Follows a feed that has just been read. All that it lists now is backlog for this channel. */
export async function addFollow(
  db: Db,
  { channel, by, fetched, document, options }: FollowRequest,
  settings: CheckSettings & FollowLimits,
  now: number,
): Promise<FollowResult> {
  const feed = await ensureFeed(db, fetched.url);
  const scope = { ...inChannel(channel), feedId: feed.id };
  const [present] = await listFollows(db, scope);
  if (!present) {
    const quota = await followQuota(db, channel, by, settings);
    if (quota.left === 0) return { kind: "refused", reason: quota.refusal };
    if (isFast(options, settings) && (await fastFollowsLeft(db, channel, settings)) <= 0)
      return { kind: "refused", reason: fastFollowRefusal(channel, settings) };
  }
  const queued = await recordSuccess(db, feed, { result: fetched, document }, settings, now);
  if (present) {
    if (await setPaused(db, present.id, false, now))
      queued.push({ platform: channel.platform, channelId: present.channelId });
  } else {
    const { id: channelId } = await ensureChannel(db, channel);
    await db
      .insertInto("follows")
      .values({ channelId, feedId: feed.id, options: JSON.stringify(options), activeSince: now, madeBy: by.id })
      .execute();
    await applyEvery(db, [feed.id], now);
  }
  const [follow] = (await listFollows(db, scope)) as [Follow];
  return { kind: present ? (present.paused ? "resumed" : "present") : "added", follow, queued };
}
