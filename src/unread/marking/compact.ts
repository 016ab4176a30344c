// Keeps marks few, by moving watermarks past them.
import { sql } from "kysely";
import { withPersonLock } from "../../people/people.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { DAY, HOUR } from "../../time.ts";
import { dropUndo } from "../readers.ts";
import { deleteMarks, hasNoReadMark, LATEST_ID, setWatermarks } from "../watermarks.ts";

export const MAX_MARKS_PER_FEED = 1000;
export const MAX_MARKS = 20_000;
export const UNDO_MS = HOUR;
/** How long the read state of a feed is kept for a person who no longer has that feed. */
const HIDDEN_MS = 7 * DAY;

/** Moves each watermark up to the first unread entry, and deletes the marks that it passes. No entry changes state. */
async function compact(db: Db, personId: number): Promise<void> {
  const marks = sql`from marks where marks."personId" = ${personId} and marks."feedId" = watermarks."feedId" and read = 1`;
  const beforeUnread = sql`(select id - 1 from entries where entries."feedId" = watermarks."feedId" and id > "readThrough"
    and ${hasNoReadMark(db, personId, sql`watermarks."feedId"`)} order by id, "sortAt" limit 1)`;
  await sql`update watermarks set "readThrough" = coalesce(${beforeUnread}, ${LATEST_ID})
    where "personId" = ${personId} and exists (select 1 ${marks})`.execute(db);
  await sql`delete from marks where "personId" = ${personId} and read = 1 and "entryId" <= (select "readThrough"
    from watermarks where watermarks."personId" = ${personId} and watermarks."feedId" = marks."feedId")`.execute(db);
  await dropUndo(db, personId);
}

/**
 * Holds the person's marks to `MAX_MARKS`, and to `MAX_MARKS_PER_FEED` in each feed. If compacting is not enough, the
 * marks of the oldest entries go, and the unread entries that arrived before those become read.
 */
export async function limitMarks(db: Db, personId: number): Promise<void> {
  const own = db.selectFrom("marks").where("personId", "=", personId);
  const counts = own.select(({ fn }) => fn.countAll<number>().as("count")).groupBy("feedId");
  async function exceeds(share: number): Promise<boolean> {
    const rows = await counts.execute();
    const total = rows.reduce((sum, { count }) => sum + count, 0);
    return total > MAX_MARKS * share || rows.some(({ count }) => count > MAX_MARKS_PER_FEED * share);
  }
  if (!(await exceeds(1))) return;
  await compact(db, personId);
  // Room is made for many more marks, so that this does not run for each of them.
  const share = 0.9;
  if (!(await exceeds(share))) return;

  const keptInFeed = new Map<number, number>();
  let kept = 0;
  const newestFirst = await own.select(["entryId", "feedId", "read"]).orderBy("entryId", "desc").execute();
  const dropped = newestFirst.filter(({ feedId }) => {
    const inFeed = keptInFeed.get(feedId) ?? 0;
    if (inFeed >= MAX_MARKS_PER_FEED * share || kept >= MAX_MARKS * share) return true;
    keptInFeed.set(feedId, inFeed + 1);
    kept++;
    return false;
  });
  const passed = dropped.filter(({ read }) => read).reverse();
  await setWatermarks(db, personId, new Map(passed.map(({ feedId, entryId }) => [feedId, entryId])));
  await deleteMarks(db, personId, dropped);
}

/** A mark also goes with its entry, and a watermark with its feed or person. */
export async function pruneReadState(store: Store, now: number, signal?: AbortSignal): Promise<void> {
  await store.write(async (db) => {
    await db
      .deleteFrom("watermarks")
      .where("hiddenSince", "<", now - HIDDEN_MS)
      .execute();
    await db
      .updateTable("readers")
      .set({ undo: null, undoAt: null })
      .where("undoAt", "<", now - UNDO_MS)
      .execute();
  });
  const withMarks = store.db.selectFrom("marks").select("personId").distinct().where("read", "=", 1);
  for (const { personId } of await withMarks.execute()) {
    if (signal?.aborted) return;
    await withPersonLock(store, personId, async (db) => {
      const reader = await db
        .selectFrom("readers")
        .select("undoAt")
        .where("personId", "=", personId)
        .executeTakeFirst();
      if (!reader?.undoAt) await compact(db, personId);
    });
  }
}

/** After the clock was set back by `ms`, a stored visit must not lie after entries that are still to arrive. */
export async function shiftVisitTimes(db: Db, ms: number): Promise<void> {
  await sql`update readers set "startedAt" = "startedAt" - ${ms}, "visitedAt" = "visitedAt" - ${ms}`.execute(db);
}
