// How many of a check's new entries a follow posts, and how many may wait in its queue. The rest are left out.
import { refOf } from "../../channels/channels.ts";
import type { Span } from "../../chat/message.ts";
import { MAX_ITEMS } from "../../feeds/entries/newest.ts";
import { type FeedRow, lockFeed } from "../../feeds/feeds.ts";
import { countOfCheck, countUpdates, longQueuesOfFeed } from "../../posts/counts.ts";
import { type ChannelToWake, queueExtraPost } from "../../posts/queue.ts";
import { dropOldestQueued, hasUnfiltered, type NewPost, type OfCheck } from "../../posts/transitions.ts";
import type { Db } from "../../store/tables.ts";
import { pluralize } from "../../text/plural.ts";
import { DAY, HOUR } from "../../time.ts";
import { type ActiveFollow, activeFollows } from "../follows.ts";
import { nameInNotices } from "../names.ts";
import { sharesOfCheck, USUAL_POSTS } from "./check-shares.ts";

/** A follow's bursts draw on an allowance of this many posts, which refills in an hour. */
export const BURST_POSTS = 1000;
const MS_PER_POST = HOUR / BURST_POSTS;
const WAITING_PER_FOLLOW = 2000;
/** In a channel with more posts waiting than this, each follow keeps only `WAITING_IN_FULL_CHANNEL`. */
const WAITING_PER_CHANNEL = 10_000;
const WAITING_IN_FULL_CHANNEL = 200;
/** Updates are never rolled up, so a follow has only this many in an hour, counting older ones that still wait. */
const UPDATES_PER_HOUR = 20;

/** The posts that a follow would queue if there were no limit. */
export interface WantedPosts {
  follow: ActiveFollow;
  count: number;
  /** Whether the follow's filter has still to judge some of them. */
  unfiltered: boolean;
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
  const allowed = wanted.map(({ follow, count, unfiltered }) => ({
    follow,
    // A filter may reject nearly all of a burst, so `limitFilteredBurst` applies the allowance once that is known.
    count: unfiltered && allowanceLeft(follow, now) >= BURST_POSTS / 2 ? count : allowedPosts(follow, count, now),
  }));
  const shares = sharesOfCheck(allowed);
  const kept: NewPost[][] = [];
  const told: ChannelToWake[] = [];
  for (const [index, { follow, count: all, skipped, newest }] of wanted.entries()) {
    const count = shares[index] ?? all;
    const posts = newest(count);
    kept.push(posts);
    if (!posts.some(({ filterMs }) => filterMs !== null)) await drawOnAllowance(db, follow, all, now);
    told.push(...(await noteBurst(db, feed, follow, { kept: count, leftOut: all - count + skipped }, now)));
  }
  return { posts: kept.flat(), told };
}

/** Applies the allowance to the posts of a check that were queued unfiltered, once the last of them is judged. */
export async function limitFilteredBurst(db: Db, feedId: number, check: OfCheck, now: number): Promise<void> {
  if (await hasUnfiltered(db, check)) return;
  const all = await countOfCheck(db, check);
  if (all <= USUAL_POSTS) return;
  const feed = await lockFeed(db, feedId);
  const follow = (await activeFollows(db, feedId, {})).find(({ id }) => id === check.followId);
  if (!feed || !follow) return;
  const { followId, queuedAt } = check;
  const leftOut = await dropOldestQueued(db, followId, allowedPosts(follow, all, now), { queuedAt });
  await drawOnAllowance(db, follow, all, now);
  await noteBurst(db, feed, follow, { kept: all - leftOut, leftOut }, now);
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
    for (const unfiltered of [false, true]) {
      const keep = isFull ? WAITING_IN_FULL_CHANNEL : unfiltered ? MAX_ITEMS : WAITING_PER_FOLLOW;
      const count = await dropOldestQueued(db, follow.id, keep, { unfiltered });
      if (count === 0) continue;
      // A filter that cannot keep up with its feed never finishes a check, so `limitFilteredBurst` never draws.
      if (unfiltered) await drawOnAllowance(db, follow, BURST_POSTS, now);
      const what = `has too many entries waiting to be ${unfiltered ? "filtered" : "posted"} here. I keep the newest ${pluralize(keep, "entry", "entries")} and leave out older ones, ${pluralize(count, "entry", "entries")} so far.`;
      told.push(...(await noteLeftOut(db, feed, follow, { count, what }, now)));
    }
  }
  return told;
}

/** Returns the newest of these updates that the follow may queue, and its channel if it was told of the others. */
export async function limitUpdates<Update>(
  db: Db,
  feed: FeedRow,
  follow: ActiveFollow,
  updates: readonly Update[],
  now: number,
): Promise<{ kept: readonly Update[]; told: ChannelToWake[] }> {
  const count = updates.length - Math.max(0, UPDATES_PER_HOUR - (await countUpdates(db, follow.id, now - HOUR)));
  if (count <= 0) return { kept: updates, told: [] };
  const what = `changes its entries more often than I announce, which is ${UPDATES_PER_HOUR} times an hour. I left out ${pluralize(count, "update")}.`;
  return { kept: updates.slice(count), told: await noteLeftOut(db, feed, follow, { count, what }, now) };
}

function allowanceLeft({ burstUntil }: ActiveFollow, now: number): number {
  return Math.floor(BURST_POSTS - Math.max(0, burstUntil - now) / MS_PER_POST);
}

function allowedPosts(follow: ActiveFollow, wanted: number, now: number): number {
  if (wanted <= USUAL_POSTS) return wanted;
  const left = allowanceLeft(follow, now);
  // A feed that brings more than the whole allowance again before it has refilled gets no more than a sign of life.
  return wanted > BURST_POSTS && left < BURST_POSTS / 2 ? 1 : Math.min(wanted, Math.max(1, left));
}

async function drawOnAllowance(db: Db, follow: ActiveFollow, posts: number, now: number): Promise<void> {
  if (posts <= USUAL_POSTS) return;
  const burstUntil = Math.min(now + HOUR, Math.max(now, follow.burstUntil) + posts * MS_PER_POST);
  await db.updateTable("follows").set({ burstUntil }).where("id", "=", follow.id).execute();
}

async function noteBurst(
  db: Db,
  feed: FeedRow,
  follow: ActiveFollow,
  { kept, leftOut }: { kept: number; leftOut: number },
  now: number,
): Promise<ChannelToWake[]> {
  if (leftOut === 0) return [];
  const what = `listed more new entries than I post at once. I left out the oldest ${pluralize(leftOut, "entry", "entries")}, and kept the newest ${pluralize(kept, "entry", "entries")}.`;
  return noteLeftOut(db, feed, follow, { count: leftOut, what }, now);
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
    { kind: "strong", text: nameInNotices({ ...follow, feed }) },
    ` ${what} I say this at most once a day; `,
    { kind: "command", name: "following" },
    " keeps count.",
  ];
  return [await queueExtraPost(db, refOf(follow), { kind: "notice", lead: [{ kind: "text", text }] }, now)];
}
