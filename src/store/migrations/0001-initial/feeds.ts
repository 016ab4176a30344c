import { sql } from "kysely";
import type { Engine } from "../../store.ts";
import { type AnySchema, partOf, required, tableWithId, zero } from "../columns.ts";

export async function createFeedTables(db: AnySchema, engine: Engine): Promise<void> {
  await tableWithId(db, engine, "feeds")
    .addColumn("url", "text", (column) => column.notNull().unique())
    .addColumn("formerUrl", "text")
    .addColumn("host", "text", required)
    .addColumn("title", "text")
    .addColumn("site", "text")
    .addColumn("etag", "text")
    .addColumn("lastModified", "text")
    .addColumn("bodyHash", "text")
    .addColumn("freshForMs", "bigint")
    .addColumn("primed", "integer", zero)
    .addColumn("revision", "integer", zero)
    .addColumn("nextCheckAt", "bigint")
    .addColumn("checkedAt", "bigint")
    .addColumn("changedAt", "bigint")
    .addColumn("failures", "integer", zero)
    .addColumn("failingSince", "bigint")
    .addColumn("error", "text")
    .addColumn("outageTold", "integer", zero)
    .execute();
  await sql`create index feeds_due on feeds ("nextCheckAt", host)`.execute(db);
  await sql`create index feeds_of_host on feeds (host, "nextCheckAt")`.execute(db);
  await sql`create index feeds_moved on feeds ("formerUrl") where "formerUrl" is not null`.execute(db);

  await tableWithId(db, engine, "entries")
    .addColumn("feedId", "bigint", (column) => column.references("feeds.id").onDelete("cascade"))
    .addColumn("source", "text")
    .addColumn("title", "text")
    .addColumn("link", "text")
    .addColumn("summary", "text")
    .addColumn("author", "text")
    .addColumn("image", "text")
    .addColumn("audioUrl", "text")
    .addColumn("audioSeconds", "bigint")
    .addColumn("categories", "text")
    .addColumn("published", "bigint")
    .addColumn("identity", "text")
    .addColumn("rawHash", "text")
    .addColumn("corrections", "integer", zero)
    .addColumn("seenAt", "bigint", required)
    .addColumn("sortAt", "bigint", required)
    .addColumn("goneAt", "bigint")
    .execute();
  await sql`create index entries_of_feed on entries ("feedId", "sortAt", id)`.execute(db);
  await sql`create index entries_remembered on entries ("feedId", "goneAt") where identity is not null`.execute(db);

  await db.schema
    .createTable("bodies")
    .addColumn("entryId", engine === "sqlite" ? "integer" : "bigint", (column) =>
      partOf("entries")(column).primaryKey(),
    )
    .addColumn("storedAt", "bigint", required)
    .addColumn("base", "text")
    .addColumn("html", "text", required)
    .execute();

  await db.schema
    .createTable("seen")
    .addColumn("feedId", "bigint", partOf("feeds"))
    .addColumn("key", "text", required)
    .addColumn("entryId", "bigint", required)
    .addPrimaryKeyConstraint("seen_key", ["feedId", "key"])
    .modifyEnd(engine === "sqlite" ? sql`without rowid` : sql``)
    .execute();

  await db.schema
    .createTable("waits")
    .addColumn("key", "text", (column) => column.primaryKey())
    .addColumn("until", "bigint", required)
    .execute();
}
