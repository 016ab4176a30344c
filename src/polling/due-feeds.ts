import { sql } from "kysely";
import type { Core } from "../core.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { findShutOut, stopShutOut } from "../feeds/shut-out.ts";
import { prepared } from "../store/prepared.ts";
import type { Db } from "../store/tables.ts";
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

/** The longest overdue feed of each group that follows feeds on this host. */
const selectFirstOfGroups = prepared((db, { host, dueBy }: HostDue) => {
  const due = db
    .selectFrom("feeds")
    .select(["id", "nextCheckAt"])
    .where("host", "=", host)
    .where("nextCheckAt", "<=", dueBy)
    .orderBy("nextCheckAt")
    .limit(FEEDS_COMPARED);
  const ranked = db
    .selectFrom(due.as("due"))
    .innerJoin("follows", "follows.feedId", "due.id")
    .innerJoin("channels", "channels.id", "follows.channelId")
    .where("follows.paused", "=", 0)
    .select([
      "due.id",
      sql<number>`row_number() over (partition by ${FOLLOW_GROUP} order by due."nextCheckAt")`.as("n"),
    ]);
  return db
    .selectFrom("feeds")
    .selectAll()
    .where("id", "in", db.selectFrom(ranked.as("ranked")).select("ranked.id").where("n", "=", 1))
    .orderBy("nextCheckAt")
    .limit(FEEDS_PER_QUERY);
});

/**
 * A host's next due feeds, longest overdue first, apart from the `busy` ones. `more` is whether others may be due.
 * With `shared`, each group's first feed goes ahead of a backlog. Feeds that ALLOWED_SERVERS shuts out are stopped.
 */
export async function nextDueFeeds(
  { store, settings }: Pick<Core, "store" | "settings">,
  { host, dueBy, busy, shared }: HostDue & { busy: ReadonlySet<number>; shared: boolean },
): Promise<{ feeds: FeedRow[]; more: boolean }> {
  const limit = FEEDS_PER_QUERY + busy.size;
  const oldest = await selectDue(store.db, { host, dueBy, limit });
  const more = oldest.length === limit;
  const rows = more && shared ? await withFirstOfGroups(store.db, { host, dueBy }, oldest) : oldest;
  const feeds = rows.filter(({ id }) => !busy.has(id));
  const allowed = settings.ALLOWED_SERVERS;
  if (!allowed || feeds.length === 0) return { feeds, more };
  const ids = feeds.map(({ id }) => id);
  const shutOut = await findShutOut(store.db, ids, allowed);
  if (shutOut.length > 0) await store.write((db) => stopShutOut(db, shutOut, allowed));
  return { feeds: feeds.filter(({ id }) => !shutOut.includes(id)), more };
}

async function withFirstOfGroups(db: Db, due: HostDue, oldest: FeedRow[]): Promise<FeedRow[]> {
  const first = await selectFirstOfGroups(db, due);
  return [...new Map([...first, ...oldest].map((feed) => [feed.id, feed])).values()];
}
