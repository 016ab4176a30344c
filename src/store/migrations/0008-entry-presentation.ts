import { type AnySchema, zero } from "./columns.ts";

/** An aggregator's second link, and whether an entry's image is sensitive. */
export async function entryPresentation(db: AnySchema): Promise<void> {
  const entries = db.schema.alterTable("entries");
  await entries.addColumn("commentsUrl", "text").execute();
  await entries.addColumn("articleUrl", "text").execute();
  await entries.addColumn("sensitive", "integer", zero).execute();
}
