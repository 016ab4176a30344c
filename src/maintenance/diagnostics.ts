// What `feedkeep doctor` reports about feeds and posts, and the thresholds at which it does.

import { refOf } from "../channels/channels.ts";
import type { ChannelRef, PlatformName } from "../chat/refs.ts";
import { PLATFORM_TRAITS } from "../chat/traits.ts";
import { type WaitingChannel, waitingChannels } from "../posts/waiting.ts";
import { isServerAllowed } from "../settings/allowed-servers.ts";
import type { Settings } from "../settings/settings.ts";
import type { Db } from "../store/tables.ts";
import { DAY, MINUTE } from "../time.ts";
import type { Status } from "./status.ts";

const LATE_MS = 15 * MINUTE;
/** A channel is stuck after this many sends in a row have got no answer. */
const STUCK_AFTER_FAILURES = 3;
/** A failed post is never retried, so it is reported only for this long. */
const FAILED_POSTS_REPORTED_MS = 7 * DAY;

export interface FailingFeed {
  url: string;
  state: "paused" | "failed-once" | "failing";
  error: string | null;
  failingSince: number | null;
  /** One of the channels that follow it. */
  channel: ChannelRef;
}

export interface StuckChannel extends WaitingChannel {
  cause: "no-token" | "server-not-allowed" | "forbidden" | "gone" | "no-answer";
}

export interface FailedPostGroup {
  channel: ChannelRef;
  reason: string | null;
  posts: number;
}

/** Whether work that came due at `since` has waited so long that no process seems to be doing it. */
export function isLate(since: number, now: number): boolean {
  return now - since > LATE_MS;
}

/** The queues that a running bot should have emptied. The terminal's waits until someone opens the terminal chat. */
export function lateQueues({ queues }: Status, now: number): Status["queues"] {
  return queues.filter(
    ({ platform, state, since }) => !PLATFORM_TRAITS[platform].operatorOnly && state === "open" && isLate(since, now),
  );
}

/** The followed feeds whose last check failed, those with the most failures first. */
export async function listFailingFeeds(db: Db): Promise<FailingFeed[]> {
  const failing = db
    .selectFrom("feeds")
    .innerJoin("follows", "follows.feedId", "feeds.id")
    .select(["url", "error", "feeds.failures", "failingSince", "nextCheckAt"])
    .select(({ fn }) => fn.min<number>("channelId").as("channelId"))
    .where("error", "is not", null)
    .groupBy("feeds.id");
  const rows = await db
    .selectFrom(failing.as("failing"))
    .innerJoin("channels", "channels.id", "failing.channelId")
    .selectAll("failing")
    .select(["platform", "server", "ref"])
    .orderBy("failing.failures", "desc")
    .execute();
  return rows.map((row) => {
    const { url, error, failingSince, failures, nextCheckAt } = row;
    const state = nextCheckAt === null ? "paused" : failures < 2 ? "failed-once" : "failing";
    return { url, state, error, failingSince, channel: refOf(row) };
  });
}

/** The channels whose posts cannot go out, the longest queue first. `served` are the platforms that have a token. */
export async function listStuckChannels(
  db: Db,
  settings: Settings,
  served: PlatformName[],
  now: number,
): Promise<StuckChannel[]> {
  const waiting = await waitingChannels(db, ["discord", "slack"], now);
  const closed = await db
    .selectFrom("channels")
    .selectAll()
    .where("state", "<>", "open")
    .where("id", "in", db.selectFrom("follows").select("channelId"))
    .execute();
  const channels = new Map([...closed.map((one) => ({ ...one, posts: 0 })), ...waiting].map((one) => [one.id, one]));

  function causeOf({ platform, server, state, failures }: WaitingChannel): StuckChannel["cause"] | null {
    // On PostgreSQL another process may have the token. If none has, `lateQueues` reports the posts.
    if (settings.DATABASE_URL.engine === "sqlite" && !served.includes(platform)) return "no-token";
    if (!isServerAllowed(settings, server)) return "server-not-allowed";
    if (state !== "open") return state;
    return failures >= STUCK_AFTER_FAILURES ? "no-answer" : null;
  }

  return [...channels.values()]
    .sort((a, b) => b.posts - a.posts)
    .flatMap((channel) => {
      const cause = causeOf(channel);
      return cause ? [{ ...channel, cause }] : [];
    });
}

/** Counts the past week's posts in the state `failed`, by channel and reason. */
export async function countRecentFailedPosts(db: Db, now: number): Promise<FailedPostGroup[]> {
  const rows = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .select(({ fn }) => ["platform", "server", "ref", "posts.reason", fn.countAll<number>().as("posts")])
    .where("posts.state", "=", "failed")
    .where("queuedAt", ">", now - FAILED_POSTS_REPORTED_MS)
    .groupBy(["platform", "server", "ref", "posts.reason"])
    .execute();
  return rows.map((row) => ({ channel: refOf(row), reason: row.reason, posts: row.posts }));
}
