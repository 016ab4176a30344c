import type { AnySchema } from "./columns.ts";

/** The folders that a person has put one of their own follows in. */
export async function storeFolders(db: AnySchema): Promise<void> {
  await db.schema.alterTable("follows").addColumn("folders", "text").execute();
}
