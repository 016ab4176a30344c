import { sql } from "kysely";
import { type AnySchema, partOf, required } from "./columns.ts";

export async function createFormerFeeds(db: AnySchema): Promise<void> {
  await db.schema
    .createTable("formerFeeds")
    .addColumn("followId", "bigint", partOf("follows"))
    .addColumn("feedId", "bigint", partOf("feeds"))
    .addColumn("movedAt", "bigint", required)
    .addPrimaryKeyConstraint("former_feeds_once", ["followId", "feedId"])
    .execute();
  await sql`create index former_feeds_of_feed on "formerFeeds" ("feedId")`.execute(db);
}
