import { sql } from "kysely";
import type { Core } from "../core.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { findShutOut, stopShutOut } from "../feeds/shut-out.ts";
import { prepared } from "../store/prepared.ts";
import { FOLLOW_GROUP } from "./due-hosts.ts";

const FEEDS_PER_QUERY = 100;
/** How many of a crowded host's due feeds are searched for those of other servers. */
const FEEDS_COMPARED = 5000;

interface HostDue {
  host: string;
  dueBy: number;
}

const selectDue = prepared((db, { host, dueBy, limit }: HostDue & { limit: number }) =>
  db
    .selectFrom("feeds")
    .selectAll()
    .where("host", "=", host)
    .where("nextCheckAt", "<=", dueBy)
    .orderBy("nextCheckAt")
    .limit(limit),
);

/**
 * Each group's longest overdue feed, then each group's second, and so on. A feed that is being checked is still due,
 * so a group that holds connections comes after one that holds none. Among equals, the group with fewer due goes first.
 */
const selectInTurns = prepared((db, { host, dueBy, limit }: HostDue & { limit: number }) => {
  const due = db
    .selectFrom("feeds")
    .select(["id", "nextCheckAt"])
    .where("host", "=", host)
    .where("nextCheckAt", "<=", dueBy)
    .orderBy("nextCheckAt")
    .limit(FEEDS_COMPARED);
  const ranked = db
    .selectFrom(due.as("due"))
    .leftJoin("follows", (join) => join.onRef("follows.feedId", "=", "due.id").on("follows.paused", "=", 0))
    .leftJoin("channels", "channels.id", "follows.channelId")
    .select([
      "due.id",
      sql<number>`dense_rank() over (partition by ${FOLLOW_GROUP} order by due."nextCheckAt", due.id)`.as("place"),
      sql<number>`count(*) over (partition by ${FOLLOW_GROUP})`.as("size"),
    ]);
  const turns = db
    .selectFrom(ranked.as("ranked"))
    .select(({ fn }) => ["ranked.id", fn.min("place").as("place"), fn.min("size").as("size")])
    .groupBy("ranked.id");
  return db
    .selectFrom(turns.as("turns"))
    .innerJoin("feeds", "feeds.id", "turns.id")
    .selectAll("feeds")
    .orderBy("place")
    .orderBy("size")
    .orderBy("nextCheckAt")
    .limit(limit);
});

/**
 * A host's next due feeds, longest overdue first, apart from the `busy` ones. `more` is whether others may be due.
 * With `shared`, the groups take turns. Feeds that ALLOWED_SERVERS shuts out are stopped.
 */
export async function nextDueFeeds(
  { store, settings }: Pick<Core, "store" | "settings">,
  { host, dueBy, busy, shared }: HostDue & { busy: ReadonlySet<number>; shared: boolean },
): Promise<{ feeds: FeedRow[]; more: boolean }> {
  const limit = FEEDS_PER_QUERY + busy.size;
  const oldest = await selectDue(store.db, { host, dueBy, limit });
  const mustWait = oldest.length > settings.HOST_CONCURRENCY;
  const rows = shared && mustWait ? await selectInTurns(store.db, { host, dueBy, limit }) : oldest;
  const more = rows.length === limit;
  const feeds = rows.filter(({ id }) => !busy.has(id));
  const allowed = settings.ALLOWED_SERVERS;
  if (!allowed || feeds.length === 0) return { feeds, more };
  const ids = feeds.map(({ id }) => id);
  const shutOut = await findShutOut(store.db, ids, allowed);
  if (shutOut.length > 0) await store.write((db) => stopShutOut(db, shutOut, allowed));
  return { feeds: feeds.filter(({ id }) => !shutOut.includes(id)), more };
}
