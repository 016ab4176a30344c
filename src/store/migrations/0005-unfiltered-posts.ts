import { sql } from "kysely";
import type { AnySchema } from "./columns.ts";

/** Lets a post be queued before its follow's filter has judged it. Every post stored so far has been judged. */
export async function allowUnfilteredPosts(db: AnySchema): Promise<void> {
  await db.schema.alterTable("posts").addColumn("filterMs", "integer").execute();
  await sql`create index posts_unfiltered on posts ("channelId", id) where "filterMs" is not null`.execute(db);
}
