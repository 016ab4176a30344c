// How many of a check's new entries a follow posts, and how many may wait in its queue. The rest are left out.
import { refOf } from "../channels/channels.ts";
import type { Span } from "../chat/message.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { followName } from "../options/name.ts";
import { longQueuesOfFeed } from "../posts/counts.ts";
import { type ChannelToWake, queueExtraPost } from "../posts/queue.ts";
import { dropOldestQueued, type NewPost } from "../posts/transitions.ts";
import type { Db } from "../store/tables.ts";
import { pluralize } from "../text/plural.ts";
import { DAY, HOUR } from "../time.ts";
import type { ActiveFollow } from "./follows.ts";

/** Up to this many posts from one check always go out. More are a burst. */
const USUAL_POSTS = 25;
/** A follow's bursts draw on an allowance of this many posts, which refills in an hour. */
export const BURST_POSTS = 1000;
const MS_PER_POST = HOUR / BURST_POSTS;
/** The posts of one check are written in one transaction, which on SQLite everything else waits for. */
const POSTS_PER_CHECK = 30_000;
const WAITING_PER_FOLLOW = 2000;
/** In a channel with more posts waiting than this, each follow keeps only `WAITING_IN_FULL_CHANNEL`. */
const WAITING_PER_CHANNEL = 10_000;
const WAITING_IN_FULL_CHANNEL = 200;

/** The posts that a follow would queue if there were no limit. */
export interface WantedPosts {
  follow: ActiveFollow;
  count: number;
  /** How many older new entries were not even stored. */
  skipped: number;
  /** Makes the newest `count` of the posts, oldest first. */
  newest(count: number): NewPost[];
}

/** Returns the newest posts that each follow may queue, and the channels that were told of the others. */
export async function limitBursts(
  db: Db,
  feed: FeedRow,
  wanted: readonly WantedPosts[],
  now: number,
): Promise<{ posts: NewPost[]; told: ChannelToWake[] }> {
  const shares = sharesOfCheck(wanted);
  const kept: NewPost[][] = [];
  const told: ChannelToWake[] = [];
  for (const [index, { follow, count: all, skipped, newest }] of wanted.entries()) {
    const count = Math.min(all, allowance(follow, all, now), shares[index] ?? all);
    kept.push(newest(count));
    if (all > USUAL_POSTS) {
      const burstUntil = Math.min(now + HOUR, Math.max(now, follow.burstUntil) + all * MS_PER_POST);
      await db.updateTable("follows").set({ burstUntil }).where("id", "=", follow.id).execute();
    }
    const leftOut = all - count + skipped;
    if (leftOut === 0) continue;
    const what = `listed more new entries than I post at once. I left out the oldest ${pluralize(leftOut, "entry", "entries")}, and kept the newest ${pluralize(count, "entry", "entries")}.`;
    told.push(...(await noteLeftOut(db, feed, follow, { count: leftOut, what }, now)));
  }
  return { posts: kept.flat(), told };
}

/** Drops the oldest posts of these follows where too many wait, as for a digest or in a channel that is closed. */
export async function limitQueues(
  db: Db,
  feed: FeedRow,
  follows: readonly ActiveFollow[],
  now: number,
): Promise<ChannelToWake[]> {
  const waiting = await longQueuesOfFeed(db, feed.id, WAITING_PER_FOLLOW);
  const told: ChannelToWake[] = [];
  for (const follow of follows.filter(({ channelId }) => waiting.has(channelId))) {
    const isFull = (waiting.get(follow.channelId) ?? 0) > WAITING_PER_CHANNEL;
    const keep = isFull ? WAITING_IN_FULL_CHANNEL : WAITING_PER_FOLLOW;
    const count = await dropOldestQueued(db, follow.id, keep);
    if (count === 0) continue;
    const what = `has too many entries waiting to be posted here. I keep the newest ${pluralize(keep, "entry", "entries")} and leave out older ones, ${pluralize(count, "entry", "entries")} so far.`;
    told.push(...(await noteLeftOut(db, feed, follow, { count, what }, now)));
  }
  return told;
}

function allowance({ burstUntil }: ActiveFollow, wanted: number, now: number): number {
  if (wanted <= USUAL_POSTS) return wanted;
  const left = Math.floor(BURST_POSTS - Math.max(0, burstUntil - now) / MS_PER_POST);
  // A feed that brings more than the whole allowance again before it has refilled gets no more than a sign of life.
  return wanted > BURST_POSTS && left < BURST_POSTS / 2 ? 1 : Math.max(1, left);
}

/** Divides `POSTS_PER_CHECK` equally among servers, and a server's part among its follows. Empty when all posts fit. */
function sharesOfCheck(wanted: readonly WantedPosts[]): number[] {
  if (wanted.reduce((sum, { count }) => sum + Math.min(count, BURST_POSTS), 0) <= POSTS_PER_CHECK) return [];
  const serverOf = ({ platform, server, ref }: ActiveFollow): string => `${platform} ${server || ref}`;
  const follows = new Map<string, number>();
  for (const { follow } of wanted) follows.set(serverOf(follow), (follows.get(serverOf(follow)) ?? 0) + 1);
  return wanted.map(({ follow }) =>
    Math.max(USUAL_POSTS, Math.floor(POSTS_PER_CHECK / follows.size / (follows.get(serverOf(follow)) ?? 1))),
  );
}

/** Counts the entries for `/following`, and tells the channel unless it was told within a day. */
async function noteLeftOut(
  db: Db,
  feed: FeedRow,
  follow: ActiveFollow,
  { count, what }: { count: number; what: string },
  now: number,
): Promise<ChannelToWake[]> {
  const row = db.updateTable("follows").where("id", "=", follow.id);
  const { leftOutToldAt } = await row
    .set((is) => ({ leftOut: is("leftOut", "+", count), leftOutAt: now }))
    .returning("leftOutToldAt")
    .executeTakeFirstOrThrow();
  if (leftOutToldAt !== null && now - leftOutToldAt < DAY) return [];
  await row.set({ leftOutToldAt: now }).execute();
  const text: Span[] = [
    { kind: "strong", text: followName(follow.options, { ...feed, importedTitle: follow.importedTitle }) },
    ` ${what} I say this at most once a day; `,
    { kind: "command", name: "following" },
    " keeps count.",
  ];
  return [await queueExtraPost(db, refOf(follow), { kind: "notice", lead: [{ kind: "text", text }] }, now)];
}
