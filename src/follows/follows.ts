import { type Selectable, sql } from "kysely";
import type { Channel } from "../channels/channels.ts";
import { refOf } from "../channels/channels.ts";
import type { ChannelRef, PlatformName } from "../chat/refs.ts";
import { type FeedRow, markUnfollowed } from "../feeds/feeds.ts";
import { listedName } from "../options/name.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import { dropQueued } from "../posts/transitions.ts";
import { type Allowlist, isServerAllowed } from "../settings/allowed-servers.ts";
import { lockRows } from "../store/locks.ts";
import { prepared } from "../store/prepared.ts";
import type { FollowsTable } from "../store/tables/follows.ts";
import type { Db } from "../store/tables.ts";
import { compareNaturally } from "../text/compare.ts";
import { readFolders } from "./folders.ts";
import { nameInPosts, numberNamesakes } from "./names.ts";
import { scheduleFeeds } from "./schedule-feeds.ts";

/** A follow with all that is shown about it. */
export interface Follow extends Omit<Selectable<FollowsTable>, "options" | "folders" | "burstUntil" | "leftOutToldAt"> {
  options: FollowOptions;
  folders: string[];
  /** For lists and private answers. Posts and notices take theirs from names.ts. */
  name: string;
  channel: ChannelRef;
  delivery: Pick<Channel, "state" | "reason" | "stateSince">;
  feed: Pick<FeedRow, "url" | "title" | "site" | "checkedAt" | "failingSince" | "error" | "trimmedAt" | "trimmedFor">;
  /** The URLs that it was moved from, by which people may still name it. */
  formerUrls: string[];
  /** The end of the lease under which a hub pushes its feed. */
  leaseEndsAt: number | null;
}

export interface ActiveFollow extends Pick<Channel, "platform" | "server" | "ref"> {
  id: number;
  channelId: number;
  activeSince: number;
  burstUntil: number;
  importedTitle: string | null;
  options: FollowOptions;
}

export type FollowScope = { id: number } | { platform?: PlatformName; server?: string; ref?: string; feedId?: number };

export function inChannel({ platform, server, id }: ChannelRef): {
  platform: PlatformName;
  server: string;
  ref: string;
} {
  return { platform, server, ref: id };
}

const MOVED_FROM = sql<string | null>`(select string_agg(former.url, ' ') from "formerFeeds"
  join feeds former on former.id = "formerFeeds"."feedId" where "followId" = follows.id)`;

const LEASE_END = sql<number | null>`(select "expiresAt" from subscriptions where subscriptions."feedId" = feeds.id)`;

/** Sorted by name. */
export async function listFollows(db: Db, scope: FollowScope): Promise<Follow[]> {
  const rows = await db
    .selectFrom("follows")
    .innerJoin("channels", "channels.id", "follows.channelId")
    .innerJoin("feeds", "feeds.id", "follows.feedId")
    .selectAll("follows")
    .select(["platform", "server", "ref", "state", "reason", "stateSince"])
    .select(["url", "formerUrl", "title", "site", "checkedAt", "failingSince", "error", "trimmedAt", "trimmedFor"])
    .select([MOVED_FROM.as("movedFrom"), LEASE_END.as("leaseEndsAt")])
    .where((is) => ("id" in scope ? is("follows.id", "=", scope.id) : is.and(scope)))
    .execute();
  const follows = rows
    .map((row): Follow => {
      // Named one by one: rest and spread are slow on rows this wide, and each page of the reader lists every follow.
      const { id, channelId, feedId, paused, activeSince, madeBy, lastPostAt, state, reason, stateSince } = row;
      const { importedTitle, url, formerUrl, title, site, checkedAt, failingSince, error } = row;
      const { leftOut, leftOutAt, trimmedAt, trimmedFor } = row;
      const feed = { url, title, site, checkedAt, failingSince, error, trimmedAt, trimmedFor };
      const options = readOptions(row.options, row.platform);
      const [name, channel, delivery] = [listedName(options, row), refOf(row), { state, reason, stateSince }];
      return {
        id,
        channelId,
        feedId,
        paused,
        activeSince,
        madeBy,
        lastPostAt,
        leftOut,
        leftOutAt,
        importedTitle,
        options,
        folders: readFolders(row.folders),
        name,
        channel,
        delivery,
        feed,
        leaseEndsAt: row.leaseEndsAt,
        formerUrls: [...(row.movedFrom?.split(" ") ?? []), ...(formerUrl ? [formerUrl] : [])],
      };
    })
    .sort((a, b) => compareNaturally(a.name, b.name) || a.id - b.id);
  await numberNamesakes(db, follows, "id" in scope || scope.feedId !== undefined);
  return follows;
}

/** A follow as every export lists it. Its address is whole, with any secret. */
export function exportedFollow(follow: Follow): { title: string; url: string; site: string | null; folders: string[] } {
  return { title: nameInPosts(follow), url: follow.feed.url, site: follow.feed.site, folders: follow.folders };
}

const selectActive = prepared((db, feedId: number) =>
  db
    .selectFrom("follows")
    .innerJoin("channels", "channels.id", "follows.channelId")
    .select(["follows.id", "channelId", "activeSince", "importedTitle", "options", "platform", "server", "ref"])
    .select("burstUntil")
    .where("feedId", "=", feedId)
    .where("paused", "=", 0)
    .where("platform", "<>", "web")
    .orderBy("channelId"),
);

/**
 * The follows that get a feed's posts. One in the web reader gets none, since the reader shows entries themselves. Nor
 * does one in a server that ALLOWED_SERVERS shuts out, or its channel would be flooded when it is let in again.
 */
export async function activeFollows(db: Db, feedId: number, allowlist: Allowlist): Promise<ActiveFollow[]> {
  const rows = (await selectActive(db, feedId)).filter(({ server }) => isServerAllowed(allowlist, server));
  return rows.map((row) => ({ ...row, options: readOptions(row.options, row.platform) }));
}

/**
 * Call before pausing, resuming or removing a follow. A check queues posts under the feed's lock, and a failed send
 * puts posts back under the channel's, so each of them happens wholly before the change or sees it.
 */
export async function lockFollow(db: Db, { feedId, channelId }: Pick<Follow, "feedId" | "channelId">): Promise<void> {
  await lockRows(db, "feeds", [feedId]);
  await lockRows(db, "channels", [channelId]);
}

/** Sets `lastPostAt`, and returns the options of these follows. */
export async function markPosted(db: Db, ids: number[], now: number): Promise<FollowOptions[]> {
  if (ids.length === 0) return [];
  const follows = db.updateTable("follows").set({ lastPostAt: now }).where("id", "in", ids);
  return (await follows.returning("options").execute()).map(({ options }) => readOptions(options));
}

/** Deletes a follow and its queued posts. Its sent posts stay, so that their buttons work. False if it was gone. */
export async function removeFollow(
  db: Db,
  follow: Pick<Follow, "id" | "feedId" | "channelId">,
  now: number,
): Promise<boolean> {
  await lockFollow(db, follow);
  await dropQueued(db, follow.id);
  const { numDeletedRows } = await db.deleteFrom("follows").where("id", "=", follow.id).executeTakeFirst();
  await markUnfollowed(db, follow.feedId, now);
  await scheduleFeeds(db, [follow.feedId], now);
  return numDeletedRows > 0n;
}
