// The feeds and servers that cost most, for `feedkeep doctor` and the metrics.
import { type RawBuilder, sql } from "kysely";
import { formatChannel, TERMINAL_CHANNEL } from "../chat/refs.ts";
import { feedsOfServers, SERVER_OF_CHANNEL } from "../feeds/storage/limits.ts";
import type { Db } from "../store/tables.ts";
import { truncate } from "../text/truncate.ts";
import { redactUrl } from "../text/url/secrets.ts";
import { DAY } from "../time.ts";

const LISTED = 5;
/** No index has the time of an entry or a post, so only this many of the latest are counted. */
const LATEST_ROWS = 50_000;

export interface Cost {
  /** A feed's URL without its secrets, a server as `platform:id`, or `terminal`. */
  name: string;
  amount: number;
}

/** Each list has the costliest first. Entries and posts are those of the last day. */
export interface Costs {
  feedBytes: (Cost & { id: number })[];
  feedEntries: (Cost & { id: number })[];
  serverBytes: Cost[];
  serverPosts: Cost[];
}

const isLatest = (table: "entries" | "posts"): RawBuilder<boolean> =>
  sql`${sql.table(table)}.id > (select max(id) from ${sql.table(table)}) - ${sql.lit(LATEST_ROWS)}`;

export async function readCosts(db: Db, now: number): Promise<Costs> {
  const feedBytes = await db
    .selectFrom("feeds")
    .select(["id", "url", "storedBytes as amount"])
    .where("storedBytes", ">", 0)
    .orderBy("amount", "desc")
    .limit(LISTED)
    .execute();
  const feedEntries = await db
    .selectFrom("entries")
    .innerJoin("feeds", "feeds.id", "entries.feedId")
    .select(({ fn }) => ["feeds.id", "url", fn.countAll<number>().as("amount")])
    .where(isLatest("entries"))
    .where("seenAt", ">", now - DAY)
    .groupBy("feeds.id")
    .orderBy("amount", "desc")
    .limit(LISTED)
    .execute();
  const serverBytes = await db
    .selectFrom(feedsOfServers(db).as("followed"))
    .select(({ fn }) => ["server as name", fn.sum<number>("storedBytes").as("amount")])
    .where("server", "<>", "")
    .where("storedBytes", ">", 0)
    .groupBy("server")
    .orderBy("amount", "desc")
    .limit(LISTED)
    .execute();
  const serverPosts = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .select(({ fn }) => [SERVER_OF_CHANNEL.as("name"), fn.countAll<number>().as("amount")])
    .where(isLatest("posts"))
    .where("queuedAt", ">", now - DAY)
    .groupBy("name")
    .orderBy("amount", "desc")
    .limit(LISTED)
    .execute();
  const named = (feeds: typeof feedBytes): Costs["feedBytes"] =>
    feeds.map(({ id, url, amount }) => ({ id, name: truncate(redactUrl(url), 200), amount }));
  return {
    feedBytes: named(feedBytes),
    feedEntries: named(feedEntries),
    serverBytes: serverBytes.map(asTyped),
    serverPosts: serverPosts.map(asTyped),
  };
}

/** The terminal has one channel, which the command line names without an id. */
function asTyped(server: Cost): Cost {
  return server.name.startsWith(`${TERMINAL_CHANNEL.platform}:`)
    ? { ...server, name: formatChannel(TERMINAL_CHANNEL) }
    : server;
}
