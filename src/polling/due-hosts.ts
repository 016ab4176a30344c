import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import type { JobKey } from "../jobs/jobs.ts";
import { prepared } from "../store/prepared.ts";
import type { Db } from "../store/tables.ts";
import { SECOND } from "../time.ts";

const FEEDS_PER_QUERY = 1000;
/** A backlog is read again after a pause of a second for each full query that it took, and no longer than this. */
const MAX_PAUSE_MS = 60 * SECOND;
/** A feed may be made due at a time just past, by a transaction that was open during the last tick. */
const OVERLAP_MS = 2 * SECOND;

/** A follow's server, or its channel when that is in no server. Turns are fair between these groups. */
export const FOLLOW_GROUP = sql<
  string | null
>`case when channels.server = '' then 'channel ' || channels.id else channels.server end`;

const selectPage = prepared((db, { at, host, dueBy }: { at: number; host: string; dueBy: number }) =>
  db
    .selectFrom(
      db
        .selectFrom("feeds")
        .select(["id", "host", "nextCheckAt"])
        .where(sql<boolean>`("nextCheckAt", host) > (${at}, ${host})`)
        .where("nextCheckAt", "<=", dueBy)
        .orderBy("nextCheckAt")
        .orderBy("host")
        .limit(FEEDS_PER_QUERY)
        .as("due"),
    )
    .leftJoin("follows", (join) => join.onRef("follows.feedId", "=", "due.id").on("follows.paused", "=", 0))
    .leftJoin("channels", "channels.id", "follows.channelId")
    .select(["due.host", "due.nextCheckAt", FOLLOW_GROUP.as("group")])
    .orderBy("due.nextCheckAt")
    .orderBy("due.host"),
);

/**
 * Makes the function that lists the hosts with due feeds, longest overdue first, once for each group that follows them.
 * A large backlog is listed only now and then, since its jobs are queued already. Between those times the list has
 * only what has just come due.
 */
export function dueHostsReader(db: Db): (dueBy: number) => Promise<JobKey[]> {
  let [readAllAt, lastDueBy] = [0, 0];
  return async (dueBy) => {
    const all = performance.now() >= readAllAt;
    if (!all && dueBy === lastDueBy) return [];
    const hosts = new Map<string, JobKey>();
    let after = { at: all ? -1 : Math.min(lastDueBy, dueBy) - OVERLAP_MS, host: "" };
    let fullPages = 0;
    for (; ; fullPages++) {
      const rows = await selectPage(db, { ...after, dueBy });
      for (const { host, group } of rows) hosts.set(`${host} ${group}`, { key: host, group: group ?? "" });
      const last = rows[FEEDS_PER_QUERY - 1] && rows.at(-1);
      if (!last) break;
      after = { at: last.nextCheckAt ?? dueBy, host: last.host };
      await setImmediate();
    }
    if (all) readAllAt = performance.now() + Math.min(fullPages * SECOND, MAX_PAUSE_MS);
    lastDueBy = dueBy;
    return [...hosts.values()];
  };
}
