import type { AnySchema } from "./columns.ts";

/** The icon that a feed declares. */
export async function storeFeedIcons(db: AnySchema): Promise<void> {
  await db.schema.alterTable("feeds").addColumn("icon", "text").execute();
}
