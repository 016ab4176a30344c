import type { AnySchema } from "./columns.ts";

/** The details of an entry's pictures, and the picture of its web page. */
export async function entryPictures(db: AnySchema): Promise<void> {
  const entries = db.schema.alterTable("entries");
  await entries.addColumn("pictures", "text").execute();
  await entries.addColumn("pagePictures", "text").execute();
  await entries.addColumn("pageAskedAt", "bigint").execute();
}
