// A feed's schedule depends on its active follows.
import { setEvery } from "../feeds/every.ts";
import { startOrStopChecks } from "../feeds/feeds.ts";
import { readOptions } from "../options/options.ts";
import { lockRows } from "../store/locks.ts";
import { prepared } from "../store/prepared.ts";
import type { Db } from "../store/tables.ts";

const selectAsked = prepared((db, feedId: number) =>
  db
    .selectFrom("feeds")
    .leftJoin("follows", (join) => join.onRef("follows.feedId", "=", "feeds.id").on("follows.paused", "=", 0))
    .select(["everyMs", "everyOnly", "options"])
    .distinct()
    .where("feeds.id", "=", feedId),
);

/** Call after follows were added, removed, moved, paused or resumed. */
export async function scheduleFeeds(db: Db, feedIds: readonly number[], firstCheckAt: number): Promise<void> {
  await startOrStopChecks(db, feedIds, firstCheckAt);
  for (const id of feedIds) await storeShortest(db, id, firstCheckAt);
}

/** Call after the option `every` of follows has changed. */
export async function applyEvery(db: Db, feedIds: readonly number[], now: number): Promise<void> {
  await lockRows(db, "feeds", feedIds);
  for (const id of feedIds) await storeShortest(db, id, now);
}

async function storeShortest(db: Db, feedId: number, now: number): Promise<void> {
  const rows = await selectAsked(db, feedId);
  const asked = rows.flatMap(({ options }) => readOptions(options).every ?? []);
  const everyMs = asked.length > 0 ? Math.min(...asked) : null;
  const everyOnly = asked.length === rows.length ? 1 : 0;
  if (rows[0]?.everyMs !== everyMs || rows[0].everyOnly !== everyOnly)
    await setEvery(db, feedId, { everyMs, everyOnly }, now);
}
