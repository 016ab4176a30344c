// A feed that permanently redirects to the URL of another stored feed is merged into that one.
import type { SuccessfulCheck } from "../feeds/checks.ts";
import { type FeedRow, hasBaseline, setFormerUrl, startOrStopChecks } from "../feeds/feeds.ts";
import type { Intervals } from "../feeds/schedule.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import { reassignFollow } from "../posts/reassign.ts";
import { reschedule } from "../posts/transitions.ts";
import type { Db } from "../store/tables.ts";
import { dueAtFor } from "./change.ts";
import { recordSuccess } from "./fan-out.ts";
import { type Follow, listFollows } from "./follows.ts";

/**
 * Records one document for both feeds, so that each one's channels get what is new to them, and then moves the follows
 * of `from` to `into`. The entries of `from` stay, for the messages that show them. The caller has locked both rows.
 */
export async function mergeFeeds(
  db: Db,
  { from, into }: { from: FeedRow; into: FeedRow },
  check: SuccessfulCheck,
  intervals: Intervals,
  now: number,
): Promise<ChannelToWake[]> {
  // This comes before `recordSuccess`, or the follow of `from` would repost what the follow of `into` has posted.
  await keepOneFollowPerChannel(db, from, into, now);
  const channels = [
    ...(await recordSuccess(db, from, { ...check, result: { ...check.result, url: from.url } }, intervals, now)),
    ...(await recordSuccess(db, into, check, intervals, now)),
  ];
  await db.updateTable("follows").set({ feedId: into.id }).where("feedId", "=", from.id).execute();
  await setFormerUrl(db, into.id, from.url);
  await startOrStopChecks(db, [from.id, into.id], now);
  return channels;
}

/** Deletes `dropped`, and hands its posts to `kept`. */
export async function mergeFollows(db: Db, dropped: Follow, kept: Follow, now: number): Promise<void> {
  if (dropped.paused || kept.paused) await reschedule(db, dropped.id, dueAtFor(kept, now));
  await reassignFollow(db, dropped.id, kept.id);
  await db.deleteFrom("follows").where("id", "=", dropped.id).execute();
}

async function keepOneFollowPerChannel(db: Db, from: FeedRow, into: FeedRow, now: number): Promise<void> {
  const ofTarget = new Map((await listFollows(db, { feedId: into.id })).map((follow) => [follow.channelId, follow]));
  for (const moving of await listFollows(db, { feedId: from.id })) {
    const target = ofTarget.get(moving.channelId);
    if (!target) continue;
    // Keep the target's follow, unless it is paused, or its feed has no baseline while the moving follow is active.
    const keepTarget = !target.paused && (hasBaseline(into) || moving.paused);
    await (keepTarget ? mergeFollows(db, moving, target, now) : mergeFollows(db, target, moving, now));
  }
}
