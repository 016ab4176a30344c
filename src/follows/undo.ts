import type { Selectable } from "kysely";
import { ensureChannel } from "../channels/channels.ts";
import { ensureFeed, findFeed, syncFeeds } from "../feeds/feeds.ts";
import { inBatches } from "../store/store.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db } from "../store/tables.ts";
import { dueAtFor } from "./change.ts";
import type { Follow } from "./follows.ts";

/** All that it takes to undo an unfollow. */
export interface FollowSnapshot
  extends Pick<Follow, "channel" | "name" | "options" | "paused" | "activeSince" | "madeBy" | "lastPostAt"> {
  url: string;
  /** The feed's revision, if its stored entries were up to date. */
  revision: number | null;
  waiting: Pick<Selectable<PostsTable>, "entryId" | "ping" | "article" | "queuedAt">[];
}

/** Call it just before `removeFollow`. */
export async function snapshotFollow(db: Db, follow: Follow): Promise<FollowSnapshot> {
  const { channel, name, options, paused, activeSince, madeBy, lastPostAt } = follow;
  const feed = await findFeed(db, follow.feed.url);
  const waiting = await db
    .selectFrom("posts")
    .select(["entryId", "ping", "article", "queuedAt"])
    .where((is) => is.and({ followId: follow.id, kind: "auto", state: "queued" }))
    .orderBy("id")
    .execute();
  const revision = feed?.primed ? feed.revision : null;
  return { channel, name, options, paused, activeSince, madeBy, lastPostAt, url: follow.feed.url, revision, waiting };
}

/** Brings a follow back with the posts that were waiting. Null if the channel follows the feed again already. */
export async function restoreFollow(
  db: Db,
  keepsake: FollowSnapshot,
  now: number,
): Promise<{ channelId: number } | null> {
  const { options, paused, activeSince, madeBy, lastPostAt, url } = keepsake;
  const feed = (await findFeed(db, url)) ?? (await ensureFeed(db, url));
  const { id: channelId } = await ensureChannel(db, keepsake.channel);
  const follow = await db
    .insertInto("follows")
    .values({ channelId, feedId: feed.id, options: JSON.stringify(options), paused, activeSince, madeBy, lastPostAt })
    .onConflict((conflict) => conflict.doNothing())
    .returning("id")
    .executeTakeFirst();
  if (!follow) return null;

  // Nobody has read the feed since, so what has appeared there is still news and not backlog.
  if (feed.revision === keepsake.revision) {
    await db.updateTable("feeds").set({ primed: 1 }).where("id", "=", feed.id).execute();
  }
  await syncFeeds(db, [feed.id], now);

  const common = { kind: "auto", channelId, followId: follow.id, dueAt: dueAtFor(keepsake, now) } as const;
  for (const batch of inBatches(keepsake.waiting)) {
    const ids = batch.map(({ entryId }) => entryId ?? 0);
    const kept = await db.selectFrom("entries").select("id").where("id", "in", ids).execute();
    const posts = batch.filter(({ entryId }) => kept.some(({ id }) => id === entryId));
    if (posts.length === 0) continue;
    await db
      .insertInto("posts")
      .values(posts.map((post) => ({ ...post, ...common })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  return { channelId };
}
