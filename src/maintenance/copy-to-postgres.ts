import { invalidateSearchIndex } from "../library/search/invalidate.ts";
import { copyDatabase } from "../store/postgres/copy.ts";
import { openFile } from "../store/sqlite/open.ts";
import type { Store } from "../store/store.ts";

/**
 * Copies a SQLite file of this version into PostgreSQL in one transaction, and returns the number of rows. Returns
 * null, with nothing copied, when `target` is not empty. The search index is left for the index job to rebuild.
 */
export async function copyToPostgres(
  path: string,
  target: Store,
  progress: (table: string, rows: number) => void,
): Promise<number | null> {
  const source = openFile(path);
  try {
    // Hold SQLite's write lock, or a `feedkeep import` could add follows that the copy misses.
    source.exec("begin immediate");
    return await target.write(async (db) => {
      const rows = await copyDatabase(source, db, progress);
      if (rows !== null) await invalidateSearchIndex(db);
      return rows;
    });
  } finally {
    source.close();
  }
}
