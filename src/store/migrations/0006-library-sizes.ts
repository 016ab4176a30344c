import { sql } from "kysely";
import { type AnySchema, zero } from "./columns.ts";

/** Lets one person's saves and control states be measured from an index, without reading the rows. */
export async function measureLibraries(db: AnySchema): Promise<void> {
  await db.schema.alterTable("saves").addColumn("bytes", "integer", zero).execute();
  await sql`update saves set bytes = coalesce((select octet_length(html) from texts where "saveId" = saves.id), 0)`.execute(
    db,
  );
  await sql`create index saves_sizes on saves ("personId", bytes)`.execute(db);
  await sql`create index memos_of_owner on memos (owner, "expiresAt")`.execute(db);
}
