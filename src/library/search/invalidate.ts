import type { Db } from "../../store/tables.ts";

/** Marks every save as `stale`, so that the index job rebuilds the whole search index. */
export async function invalidateSearchIndex(db: Db): Promise<void> {
  await db.updateTable("saves").set({ stale: 1 }).execute();
}
