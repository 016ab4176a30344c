import { refOf } from "../channels/channels.ts";
import type { Span } from "../chat/message.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { type ChannelToWake, queuePost } from "../posts/queue.ts";
import type { Db } from "../store/tables.ts";
import { activeFollows, followName } from "./follows.ts";

const HOSTS_FAILING_TOGETHER = 3;

/** When no feed works on any of several hosts, the fault is the bot's own, and a notice for each would be a flood. */
export async function seemsCutOff(db: Db): Promise<boolean> {
  const hosts = db.selectFrom("feeds").select("host").where("nextCheckAt", "is not", null);
  if (await hosts.where("failures", "=", 0).limit(1).executeTakeFirst()) return false;
  return (await hosts.distinct().limit(HOSTS_FAILING_TOGETHER).execute()).length === HOSTS_FAILING_TOGETHER;
}

export function tellFailing(db: Db, feed: FeedRow, cause: string, now: number): Promise<ChannelToWake[]> {
  return tellFollowers(db, feed, now, [
    ` has not worked for a day. ${cause} I keep trying, and will say when it is back.`,
  ]);
}

export function tellRecovered(db: Db, feed: FeedRow, now: number): Promise<ChannelToWake[]> {
  return tellFollowers(db, feed, now, [" works again."]);
}

export function tellEnded(db: Db, feed: FeedRow, now: number): Promise<ChannelToWake[]> {
  return tellFollowers(db, feed, now, [
    " is paused: its site says that the feed is gone for good (HTTP 410). You can resume or remove it in ",
    { kind: "command", name: "following" },
    ".",
  ]);
}

async function tellFollowers(db: Db, feed: FeedRow, now: number, predicate: Span[]): Promise<ChannelToWake[]> {
  const queued: ChannelToWake[] = [];
  for (const follow of await activeFollows(db, feed.id)) {
    const text: Span[] = [{ kind: "strong", text: followName(follow.options, feed) }, ...predicate];
    queued.push(await queuePost(db, refOf(follow), { kind: "notice", lead: [{ kind: "text", text }] }, now));
  }
  return queued;
}
