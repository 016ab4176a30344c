import { type AnySchema, partOf, required } from "./columns.ts";

/** The icons that the web reader has fetched. */
export async function createIcons(db: AnySchema): Promise<void> {
  await db.schema
    .createTable("icons")
    .addColumn("feedId", "bigint", (column) => partOf("feeds")(column).primaryKey())
    .addColumn("fetchedAt", "bigint", required)
    .addColumn("type", "text")
    .addColumn("base64", "text")
    .execute();
}
