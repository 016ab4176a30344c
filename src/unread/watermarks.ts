// A person's read state for a feed is a watermark and its exceptions, the marks: see store/tables/unread.ts.
import { type RawBuilder, sql } from "kysely";
import { isPostgres } from "../store/engine.ts";
import { idList } from "../store/id-list.ts";
import { inBatches } from "../store/store.ts";
import type { MarksTable } from "../store/tables/unread.ts";
import type { Db } from "../store/tables.ts";

export type Mark = Omit<MarksTable, "personId">;

/** The id of the last entry to arrive in the feed of the `watermarks` row at hand. */
export const LATEST_ID = sql<number>`coalesce((select id from entries where entries."feedId" = watermarks."feedId"
  order by id desc, "sortAt" desc limit 1), 0)`;

/**
 * Whether the `entries` row at hand has no read mark. PostgreSQL hashes the feed's marks once. SQLite would list them
 * anew for each entry, so there each entry is looked up.
 */
export function hasNoReadMark(db: Db, personId: number, feedId: RawBuilder<unknown>): RawBuilder<boolean> {
  const marks = sql`select "entryId" from marks
    where marks."personId" = ${personId} and marks."feedId" = ${feedId} and read = 1`;
  return isPostgres(db) ? sql`entries.id not in (${marks})` : sql`not exists (${marks} and "entryId" = entries.id)`;
}

/** `readThrough` by feed, for those of the feeds that have one. */
export async function watermarksOf(db: Db, personId: number, feedIds: readonly number[]): Promise<Map<number, number>> {
  const rows = await db
    .selectFrom("watermarks")
    .select(["feedId", "readThrough"])
    .where("personId", "=", personId)
    .where("feedId", "in", idList(db, feedIds))
    .execute();
  return new Map(rows.flatMap(({ feedId, readThrough }) => (readThrough === null ? [] : [[feedId, readThrough]])));
}

/** Sets `readThrough` by feed. It leaves the marks as they are. */
export async function setWatermarks(db: Db, personId: number, byFeed: ReadonlyMap<number, number>): Promise<void> {
  for (const batch of inBatches([...byFeed])) {
    await db
      .insertInto("watermarks")
      .values(batch.map(([feedId, readThrough]) => ({ personId, feedId, readThrough })))
      .onConflict((conflict) =>
        conflict
          .columns(["personId", "feedId"])
          .doUpdateSet((row) => ({ readThrough: row.ref("excluded.readThrough") })),
      )
      .execute();
  }
}

export function marksOf(db: Db, personId: number, feedIds: readonly number[]): Promise<Mark[]> {
  return db
    .selectFrom("marks")
    .select(["entryId", "feedId", "read"])
    .where("personId", "=", personId)
    .where("feedId", "in", idList(db, feedIds))
    .execute();
}

/** Leaves out the marks of entries that no longer exist. */
export async function addMarks(db: Db, personId: number, marks: readonly Mark[]): Promise<void> {
  for (const batch of inBatches(marks)) {
    const ids = batch.map(({ entryId }) => entryId);
    const stored = await db.selectFrom("entries").select("id").where("id", "in", idList(db, ids)).execute();
    const existing = new Set(stored.map(({ id }) => id));
    const rows = batch.filter(({ entryId }) => existing.delete(entryId)).map((mark) => ({ ...mark, personId }));
    if (rows.length === 0) continue;
    await db
      .insertInto("marks")
      .values(rows)
      .onConflict((conflict) =>
        conflict
          .columns(["entryId", "personId"])
          .doUpdateSet((row) => ({ read: row.ref("excluded.read"), feedId: row.ref("excluded.feedId") })),
      )
      .execute();
  }
}

export async function deleteMarks(db: Db, personId: number, marks: readonly Pick<Mark, "entryId">[]): Promise<void> {
  if (marks.length === 0) return;
  const ids = marks.map(({ entryId }) => entryId);
  await db.deleteFrom("marks").where("personId", "=", personId).where("entryId", "in", idList(db, ids)).execute();
}

/** The ids of a feed's unread entries, the last to arrive first. */
export async function unreadIds(db: Db, personId: number, feedId: number, limit: number): Promise<number[]> {
  const marks = sql`select "entryId" from marks where "personId" = ${personId} and "feedId" = ${feedId}`;
  const { rows } = await sql<{ id: number }>`select id from (
      select id from entries where "feedId" = ${feedId} and id not in (${marks})
        and id > (select "readThrough" from watermarks where "personId" = ${personId} and "feedId" = ${feedId})
      order by id desc, "sortAt" desc limit ${limit}) as above
    union all ${marks} and read = 0 order by 1 desc limit ${limit}`.execute(db);
  return rows.map(({ id }) => id);
}

/** Those of the entries that the person has not read. */
export async function unreadAmong(db: Db, personId: number, entryIds: readonly number[]): Promise<Set<number>> {
  const { rows } = await sql<{ id: number }>`select id from entries where id in ${idList(db, entryIds)} and coalesce(
    (select read from marks where "entryId" = entries.id and "personId" = ${personId}),
    (select 0 from watermarks where "personId" = ${personId} and watermarks."feedId" = entries."feedId"
      and entries.id > "readThrough" and "hiddenSince" is null)) = 0`.execute(db);
  return new Set(rows.map(({ id }) => id));
}
