import { sql } from "kysely";
import { type AnySchema, partOf, required, zero } from "./columns.ts";

/** What each person has read in the web reader. */
export async function storeReadState(db: AnySchema): Promise<void> {
  await db.schema.alterTable("feeds").addColumn("baselineThrough", "bigint", zero).execute();
  // With `sortAt`, a few unread entries are sorted by date without reading their rows. Ordering by `id, "sortAt"` also
  // keeps PostgreSQL from walking the primary key through every other feed's entries.
  await sql`create index entries_by_arrival on entries ("feedId", id, "sortAt")`.execute(db);

  await db.schema
    .createTable("readers")
    .addColumn("personId", "bigint", (column) => partOf("people")(column).primaryKey())
    .addColumn("startedAt", "bigint", required)
    .addColumn("visitedAt", "bigint")
    .addColumn("marksByHand", "integer", zero)
    .addColumn("undo", "text")
    .addColumn("undoAt", "bigint")
    .execute();
  // For those who already use the reader, whatever arrives from now on is unread, however late they come back.
  await sql`insert into readers ("personId", "startedAt") select id, ${sql.lit(Date.now())} from people
    where id in (select "personId" from "signIns" union select "personId" from visits)`.execute(db);

  await db.schema
    .createTable("watermarks")
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("feedId", "bigint", partOf("feeds"))
    .addColumn("readThrough", "bigint")
    .addColumn("backlog", "integer", zero)
    .addColumn("hiddenSince", "bigint")
    .addPrimaryKeyConstraint("watermarks_once", ["personId", "feedId"])
    .execute();
  await sql`create index watermarks_of_feed on watermarks ("feedId")`.execute(db);

  await db.schema
    .createTable("marks")
    .addColumn("entryId", "bigint", partOf("entries"))
    .addColumn("personId", "bigint", required)
    .addColumn("feedId", "bigint", required)
    .addColumn("read", "integer", required)
    .addPrimaryKeyConstraint("marks_once", ["entryId", "personId"])
    .addForeignKeyConstraint("marks_watermark", ["personId", "feedId"], "watermarks", ["personId", "feedId"], (key) =>
      key.onDelete("cascade"),
    )
    .execute();
  await sql`create index marks_of_feed on marks ("personId", "feedId", read, "entryId")`.execute(db);
}
