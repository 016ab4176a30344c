// Undoing an unfollow.

import type { Selectable } from "kysely";
import { ensureChannel } from "../channels/channels.ts";
import { ensureFeed, findFeed, hasBaseline, restoreBaseline } from "../feeds/feeds.ts";
import { adoptPosts, adoptUpdate } from "../posts/reassign.ts";
import { DUE_NOW, DUE_WHEN_RESUMED, dropRepeatedArticles, enqueue } from "../posts/transitions.ts";
import { inBatches } from "../store/store.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db } from "../store/tables.ts";
import { dueAtFor } from "./change.ts";
import { serializeFolders } from "./folders.ts";
import { type Follow, lockFollow } from "./follows.ts";
import { addFormerFeeds, type FormerFeed, listFormerFeeds } from "./moves/former-feeds.ts";
import { nameInNotices } from "./names.ts";
import { scheduleFeeds } from "./schedule-feeds.ts";

/** All that it takes to undo an unfollow. It is kept as control state, so its keys are stored data. */
export interface FollowSnapshot
  extends Pick<Follow, "channel" | "name" | "options" | "paused" | "activeSince" | "madeBy" | "lastPostAt"> {
  url: string;
  importedTitle?: string | null;
  folders?: string[];
  formerFeeds?: FormerFeed[];
  /** The feed's revision, if it had a baseline. */
  revision: number | null;
  waiting: Pick<Selectable<PostsTable>, "entryId" | "ping" | "article" | "queuedAt" | "filterMs">[];
  /** The `update` posts that were waiting. */
  updates?: WaitingUpdate[];
}

type WaitingUpdate = Pick<Selectable<PostsTable>, "entryId" | "lead" | "queuedAt">;

/** The snapshots of follows of one channel that were removed together. It is kept as control state too. */
export interface BulkSnapshot {
  channel: Follow["channel"];
  snapshots: FollowSnapshot[];
}

/** Call it just before `removeFollow`, in the same transaction. */
export async function snapshotFollow(db: Db, follow: Follow): Promise<FollowSnapshot> {
  const { channel, options, paused, activeSince, madeBy, lastPostAt, importedTitle } = follow;
  const { url } = follow.feed;
  await lockFollow(db, follow);
  const feed = await findFeed(db, url);
  const unsent = db
    .selectFrom("posts")
    .where("followId", "=", follow.id)
    // A `sending` post is deleted too, if its send fails after the unfollow.
    .where("state", "in", ["queued", "sending"])
    .orderBy("id");
  const waiting = await unsent
    .select(["entryId", "ping", "article", "queuedAt", "filterMs"])
    .where("kind", "=", "auto")
    .execute();
  const updates = await unsent.select(["entryId", "lead", "queuedAt"]).where("kind", "=", "update").execute();
  const revision = feed && hasBaseline(feed) ? feed.revision : null;
  const formerFeeds = await listFormerFeeds(db, [follow.id]);
  return {
    channel,
    name: nameInNotices(follow),
    options,
    paused,
    activeSince,
    madeBy,
    lastPostAt,
    importedTitle,
    folders: follow.folders,
    url,
    formerFeeds,
    revision,
    waiting,
    updates,
  };
}

/** Brings a follow back with the posts that were waiting. Null if the channel follows the feed again already. */
export async function restoreFollow(
  db: Db,
  snapshot: FollowSnapshot,
  now: number,
): Promise<{ channelId: number } | null> {
  const { options, paused, activeSince, madeBy, lastPostAt, importedTitle, url, revision } = snapshot;
  const { id: feedId } = await ensureFeed(db, url);
  const { id: channelId } = await ensureChannel(db, snapshot.channel);
  const columns = {
    paused,
    activeSince,
    madeBy,
    lastPostAt,
    importedTitle,
    folders: serializeFolders(snapshot.folders),
  };
  const follow = await db
    .insertInto("follows")
    .values({ channelId, feedId, options: JSON.stringify(options), ...columns })
    .onConflict((conflict) => conflict.doNothing())
    .returning(["id", "channelId"])
    .executeTakeFirst();
  if (!follow) return null;
  await addFormerFeeds(db, { id: follow.id, feedId }, snapshot.formerFeeds ?? []);

  // If nobody has read the feed since the unfollow, what it has published meanwhile is still news and not backlog.
  if (revision !== null) await restoreBaseline(db, feedId, revision);
  await scheduleFeeds(db, [feedId], now);

  const common = { kind: "auto", channelId, followId: follow.id, dueAt: dueAtFor(snapshot, now) } as const;
  for (const batch of inBatches(snapshot.waiting)) {
    const entryIds = batch.map(({ entryId }) => entryId ?? 0);
    const entries = await db.selectFrom("entries").select("id").where("id", "in", entryIds).execute();
    const existing = new Set<number | null>(entries.map(({ id }) => id));
    await adoptPosts(db, follow, entryIds);
    await enqueue(
      db,
      batch.filter(({ entryId }) => existing.has(entryId)).map((post) => ({ ...post, ...common })),
    );
    await dropRepeatedArticles(
      db,
      batch.map(({ article }) => ({ channelId, article })),
    );
  }
  await restoreUpdates(db, follow, snapshot);
  return { channelId };
}

async function restoreUpdates(
  db: Db,
  follow: { id: number; channelId: number },
  { updates = [], paused }: FollowSnapshot,
): Promise<void> {
  const { id: followId, channelId } = follow;
  const dueAt = paused ? DUE_WHEN_RESUMED : DUE_NOW;
  for (const update of updates) {
    const entry = await db.selectFrom("entries").select("id").where("id", "=", update.entryId).executeTakeFirst();
    if (!entry || (await adoptUpdate(db, follow, entry.id, update.queuedAt))) continue;
    await enqueue(db, [{ ...update, kind: "update", channelId, followId, dueAt }]);
  }
}
