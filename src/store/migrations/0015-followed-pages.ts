import type { AnySchema } from "./columns.ts";

/** What is remembered of a page that is followed in place of a feed. */
export async function storePageStates(db: AnySchema): Promise<void> {
  await db.schema.alterTable("feeds").addColumn("pageState", "text").execute();
}
