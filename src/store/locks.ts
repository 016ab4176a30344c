import { isPostgres } from "./engine.ts";
import { inBatches } from "./store.ts";
import type { Db } from "./tables.ts";

/**
 * Makes other transactions that lock or change these rows wait until this one ends. Rows are locked in the order of
 * their ids, so that two transactions cannot deadlock. SQLite has one writer at a time anyway.
 */
export async function lockRows(db: Db, table: "channels" | "feeds", ids: readonly number[]): Promise<void> {
  if (!isPostgres(db)) return;
  for (const batch of inBatches(ids.toSorted((a, b) => a - b))) {
    await db.selectFrom(table).select("id").where("id", "in", batch).orderBy("id").forNoKeyUpdate().execute();
  }
}
