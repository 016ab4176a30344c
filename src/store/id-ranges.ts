import type { Store } from "./store.ts";
import type { Db } from "./tables.ts";

/**
 * Runs `work` over all ids of a table, `size` ids to a transaction, so that a sweep of a large table never keeps a
 * post or a command waiting for long. `from` and `to` are both included.
 */
export async function forEachIdRange(
  store: Store,
  { table, size }: { table: "feeds" | "entries" | "posts"; size: number },
  work: (db: Db, from: number, to: number) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const ids = store.db.selectFrom(table).select("id").orderBy("id").limit(1);
  for (let row = await ids.executeTakeFirst(); row && !signal?.aborted; ) {
    const from = row.id;
    await store.write((db) => work(db, from, from + size - 1));
    row = await ids.where("id", ">=", from + size).executeTakeFirst();
  }
}
