// Which feeds must shrink, and how far, under MAX_STORED_MB_PER_FEED and MAX_STORED_MB_PER_SERVER.
import { sql } from "kysely";
import type { Settings } from "../../settings/settings.ts";
import type { Db } from "../../store/tables.ts";
import { MB } from "./size.ts";
import { needsTrim, type StorageLimit } from "./trim.ts";

export type StorageSettings = Pick<Settings, "MAX_STORED_MB_PER_FEED" | "MAX_STORED_MB_PER_SERVER">;

/** A follow's server, written as the start of a channel's address. A channel in no server is a server of its own. */
export const SERVER_OF_CHANNEL = sql<string>`channels.platform || ':'
  || case when channels.server = '' then channels.ref else channels.server end`;

/** Each feed once for each server that follows it. The feeds that nobody follows share the server "". */
export const feedsOfServers = (db: Db) =>
  db
    .selectFrom("feeds")
    .leftJoin("follows", "follows.feedId", "feeds.id")
    .leftJoin("channels", "channels.id", "follows.channelId")
    .select(["feeds.id", "storedBytes", "trimmedBytes", sql<string>`coalesce(${SERVER_OF_CHANNEL}, '')`.as("server")])
    .distinct();

export function feedLimit({ MAX_STORED_MB_PER_FEED }: Pick<Settings, "MAX_STORED_MB_PER_FEED">): StorageLimit {
  return { bytes: MAX_STORED_MB_PER_FEED * MB, of: "feed" };
}

/**
 * The feeds to trim, by id. A server over its limit shrinks its largest feeds. A feed gets the most that any of its
 * servers allows, so that one server's excess costs another nothing.
 */
export async function feedsOverLimit(db: Db, settings: StorageSettings): Promise<Map<number, StorageLimit>> {
  const perFeed = feedLimit(settings);
  const shares = await sharesOfFullServers(db, settings.MAX_STORED_MB_PER_SERVER * MB);
  const smallest = [...shares.values()].reduce((a, b) => Math.min(a, b), perFeed.bytes);
  const rows = await feedsOfServers(db).where("storedBytes", ">", smallest).execute();
  const allowed = new Map<number, number>();
  for (const { id, server } of rows) {
    allowed.set(id, Math.max(allowed.get(id) ?? 0, shares.get(server) ?? perFeed.bytes));
  }
  const over = new Map<number, StorageLimit>();
  for (const feed of rows) {
    const bytes = allowed.get(feed.id) ?? perFeed.bytes;
    const limit: StorageLimit = bytes < perFeed.bytes ? { bytes, of: "server" } : perFeed;
    if (needsTrim(feed, limit.bytes)) over.set(feed.id, limit);
  }
  return over;
}

/** For each server over `limitBytes`, the size to which its largest feeds must shrink for all of them to fit. */
async function sharesOfFullServers(db: Db, limitBytes: number): Promise<Map<string, number>> {
  const { total } = await db
    .selectFrom("feeds")
    .select(({ fn }) => fn.sum<number | null>("storedBytes").as("total"))
    .executeTakeFirstOrThrow();
  const shares = new Map<string, number>();
  if ((total ?? 0) <= limitBytes) return shares;
  const all = db.selectFrom(feedsOfServers(db).as("followed"));
  const full = all
    .select("server")
    .groupBy("server")
    .having(({ fn }) => fn.sum("storedBytes"), ">", limitBytes);
  const rows = await all.select(["server", "storedBytes"]).where("server", "in", full).orderBy("storedBytes").execute();
  const sizes = new Map<string, number[]>();
  for (const { server, storedBytes } of rows) {
    if (!sizes.get(server)?.push(storedBytes)) sizes.set(server, [storedBytes]);
  }
  for (const [server, rising] of sizes) shares.set(server, equalShare(rising, limitBytes));
  return shares;
}

/** The feeds that are smaller than an equal share leave the rest of theirs to the others. */
function equalShare(risingSizes: readonly number[], limitBytes: number): number {
  let left = limitBytes;
  for (const [index, size] of risingSizes.entries()) {
    const share = Math.floor(left / (risingSizes.length - index));
    if (size > share) return share;
    left -= size;
  }
  return limitBytes;
}
