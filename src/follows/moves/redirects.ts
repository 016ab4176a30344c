// When a feed redirects permanently, its follows move to the feed at the new URL, and nothing else does. A row of
// `feeds` never changes its URL, so that no feed can pass its own history, title or errors off as another's.

import type { CheckSettings } from "../../feeds/checks.ts";
import { postponeCheck, type SuccessfulCheck } from "../../feeds/checks.ts";
import { findCopies } from "../../feeds/entries/copies.ts";
import { parseIdentity } from "../../feeds/entries/identity.ts";
import { ensureFeed, type FeedRow, hasBaseline } from "../../feeds/feeds.ts";
import type { ChannelToWake } from "../../posts/queue.ts";
import { reassignFollow } from "../../posts/reassign.ts";
import { dropIfPosted, reschedule } from "../../posts/transitions.ts";
import type { Db } from "../../store/tables.ts";
import { changeOptions, dueAtFor } from "../change.ts";
import { recordSuccess } from "../fan-out.ts";
import { addToFolders } from "../folders.ts";
import { type Follow, listFollows } from "../follows.ts";
import { scheduleFeeds } from "../schedule-feeds.ts";
import { addFormerFeeds, listFormerFeeds, mayMove } from "./former-feeds.ts";

/**
 * Records one document for both feeds, so that each one's channels get what is new to them, and moves the follows of
 * `from`, whose row the caller has locked. The document and its validators must be what `check.result.url` itself
 * served, and never what `from` says of that URL: they are stored for all followers of the new feed.
 */
export async function followRedirect(
  db: Db,
  from: FeedRow,
  check: SuccessfulCheck,
  settings: CheckSettings,
  now: number,
): Promise<ChannelToWake[]> {
  const record = (feed: FeedRow): Promise<ChannelToWake[]> => recordSuccess(db, feed, check, settings, now);
  const moving = await listFollows(db, { feedId: from.id });
  const movingIds = moving.map(({ id }) => id);
  if (!check.document || !(await mayMove(db, movingIds, now))) return record(from);
  const into = await ensureFeed(db, check.result.url);
  if (mayBeOutdated(check, from, into)) {
    await postponeCheck(db, from.id, now);
    return [];
  }

  const merged = await keepOneFollowPerChannel(db, moving, from, into, now);
  const newest = await db.selectFrom("posts").select("id").orderBy("id", "desc").limit(1).executeTakeFirst();
  // Without a baseline `from` has no news, so its follows move first and get the news of `into`.
  const channels = hasBaseline(from) ? [...(await record(from)), ...(await record(into))] : [];
  await db.updateTable("follows").set({ feedId: into.id }).where("feedId", "=", from.id).execute();
  if (!hasBaseline(from)) channels.push(...(await record(into)));

  for (const follow of merged.values()) await dropPostedCopies(db, follow, [from.id, into.id], newest?.id ?? 0);
  for (const follow of moving) {
    const { id } = merged.get(follow.channelId) ?? follow;
    await addFormerFeeds(db, { id, feedId: into.id }, [{ feedId: from.id, movedAt: now }]);
  }
  await scheduleFeeds(db, [from.id, into.id], now);
  return channels;
}

/** Deletes `dropped`, and hands its posts, folders and former feeds to `kept`. */
export async function mergeFollows(db: Db, dropped: Follow, kept: Follow, now: number): Promise<void> {
  if (dropped.paused || kept.paused) await reschedule(db, dropped.id, dueAtFor(kept, now));
  await reassignFollow(db, dropped.id, kept.id);
  await addToFolders(db, kept.id, dropped.folders);
  await addFormerFeeds(db, kept, await listFormerFeeds(db, [dropped.id]));
  await db.deleteFrom("follows").where("id", "=", dropped.id).execute();
}

/** Whether `into` found news while `from` was being fetched. The moved follows would never get what `check` lacks. */
function mayBeOutdated({ result }: SuccessfulCheck, from: FeedRow, into: FeedRow): boolean {
  return (into.changedAt ?? 0) > (from.nextCheckAt ?? 0) && into.bodyHash !== result.validators.bodyHash;
}

/** Returns the follow that is kept in each channel which had both feeds. Its feed decides what is new there. */
async function keepOneFollowPerChannel(
  db: Db,
  movingFollows: Follow[],
  from: FeedRow,
  into: FeedRow,
  now: number,
): Promise<Map<number, Follow>> {
  const ofTarget = new Map((await listFollows(db, { feedId: into.id })).map((follow) => [follow.channelId, follow]));
  const merged = new Map<number, Follow>();
  for (const moving of movingFollows) {
    const target = ofTarget.get(moving.channelId);
    if (!target) continue;
    // What was backlog to a follow made since `from` was last read is still news to the follow of `from`.
    const isRecent = hasBaseline(from) && target.activeSince > (from.failingSince ?? from.checkedAt ?? now);
    const keepMoving = target.paused || (!moving.paused && (isRecent || !hasBaseline(into)));
    const [dropped, kept] = keepMoving ? [target, moving] : [moving, target];
    await mergeFollows(db, dropped, kept, now);
    if (keepMoving && !target.paused) await changeOptions(db, kept.id, target.options, now);
    merged.set(kept.channelId, kept);
  }
  return merged;
}

/** Drops the follow's posts after `afterPostId` whose entries the channel already has from the other of two feeds. */
async function dropPostedCopies(db: Db, follow: Follow, feedIds: number[], afterPostId: number): Promise<void> {
  const rows = await db
    .selectFrom("posts")
    .innerJoin("entries", "entries.id", "posts.entryId")
    .select(["posts.id", "feedId", "identity"])
    .where((is) => is.and({ followId: follow.id, kind: "auto", state: "queued" }))
    .where("posts.id", ">", afterPostId)
    .execute();
  const posts = rows.map((row) => ({ ...row, identity: parseIdentity(row.identity ?? "") }));
  for (const feedId of feedIds) {
    const ofOtherFeed = posts.filter((post) => post.feedId !== feedId);
    for (const [post, copy] of await findCopies(db, feedId, ofOtherFeed)) {
      await dropIfPosted(db, post.id, { channelId: follow.channelId, entryId: copy.id });
    }
  }
}
