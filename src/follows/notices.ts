// What the channels that follow a feed are told when it stops or starts working, or when a followed page changes.

import { refOf } from "../channels/channels.ts";
import type { Span } from "../chat/message.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import type { PageNotice } from "../feeds/pages/record.ts";
import { type ChannelToWake, queueExtraPost } from "../posts/queue.ts";
import type { Allowlist } from "../settings/allowed-servers.ts";
import type { Db } from "../store/tables.ts";
import { redactUrl } from "../text/url/secrets.ts";
import { activeFollows } from "./follows.ts";
import { nameInNotices } from "./names.ts";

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

export function announcePageChange(
  db: Db,
  feed: FeedRow,
  notice: PageNotice,
  allowlist: Allowlist,
  now: number,
): Promise<ChannelToWake[]> {
  if (notice.kind === "has-feed") {
    return announce(db, feed, allowlist, now, [
      " now has a feed, which is more reliable than reading its page. To switch, use ",
      { kind: "command", name: "follow", args: redactUrl(notice.url) },
      " and unfollow the page. Until then I keep following the page.",
    ]);
  }
  return announce(db, feed, allowlist, now, [
    notice.kind === "redesigned"
      ? " has changed so much that I cannot tell which entries are new, so I posted none of them. I go on from the list that the page shows now."
      : " no longer shows the list that I was following. I keep checking the page, and go on when it is back or a new list takes its place.",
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
    const name = nameInNotices({ ...follow, feed });
    const text: Span[] = [{ kind: "strong", text: name }, ...afterName];
    channels.push(await queueExtraPost(db, refOf(follow), { kind: "notice", lead: [{ kind: "text", text }] }, now));
  }
  return channels;
}
