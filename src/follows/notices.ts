// What the channels that follow a feed are told when it stops or starts working.

import { refOf } from "../channels/channels.ts";
import type { Span } from "../chat/message.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { followName } from "../options/name.ts";
import { type ChannelToWake, queueExtraPost } from "../posts/queue.ts";
import type { Allowlist } from "../settings/allowed-servers.ts";
import type { Db } from "../store/tables.ts";
import { activeFollows } from "./follows.ts";

export function announceOutage(
  db: Db,
  feed: FeedRow,
  cause: string,
  allowlist: Allowlist,
  now: number,
): Promise<ChannelToWake[]> {
  return announce(db, feed, allowlist, now, [
    ` has not worked for a day. ${cause} I keep trying, and will say when it is back.`,
  ]);
}

export function announceRecovery(db: Db, feed: FeedRow, allowlist: Allowlist, now: number): Promise<ChannelToWake[]> {
  return announce(db, feed, allowlist, now, [" works again."]);
}

export function announceGone(db: Db, feed: FeedRow, allowlist: Allowlist, now: number): Promise<ChannelToWake[]> {
  return announce(db, feed, allowlist, now, [
    " is paused: its site says that the feed is gone for good (HTTP 410). You can resume or remove it in ",
    { kind: "command", name: "following" },
    ".",
  ]);
}

/** `afterName` is the rest of a sentence that begins with the name which the feed has in each channel. */
async function announce(
  db: Db,
  feed: FeedRow,
  allowlist: Allowlist,
  now: number,
  afterName: Span[],
): Promise<ChannelToWake[]> {
  const channels: ChannelToWake[] = [];
  for (const follow of await activeFollows(db, feed.id, allowlist)) {
    const name = followName(follow.options, { ...feed, importedTitle: follow.importedTitle });
    const text: Span[] = [{ kind: "strong", text: name }, ...afterName];
    channels.push(await queueExtraPost(db, refOf(follow), { kind: "notice", lead: [{ kind: "text", text }] }, now));
  }
  return channels;
}
