import { sql } from "kysely";
import { type AnySchema, zero } from "./columns.ts";

/** A channel's default options, and the changes of an entry's text that `updates:post` is to announce. */
export async function defaultsAndUpdates(db: AnySchema): Promise<void> {
  await db.schema.alterTable("channels").addColumn("defaults", "text").execute();
  await db.schema.alterTable("entries").addColumn("textChanges", "text").execute();
  await db.schema.alterTable("entries").addColumn("hasPendingChange", "integer", zero).execute();
  await sql`create index entries_pending_change on entries ("feedId") where "hasPendingChange" = 1`.execute(db);
}
