import type { AnySchema } from "./columns.ts";

/** The video file that an entry has attached, for the web reader's player. */
export async function storeVideos(db: AnySchema): Promise<void> {
  await db.schema.alterTable("entries").addColumn("videoUrl", "text").execute();
  await db.schema.alterTable("saves").addColumn("videoUrl", "text").execute();
}
