import { Kysely, SqliteDialect } from "kysely";
import type { Store } from "../store.ts";
import type { Tables } from "../tables.ts";
import { openFile } from "./open.ts";

/** Opens a SQLite file without migrating or locking it. Returns SQLite's message if the integrity check fails. */
export function openReadOnly(path: string): Store | { error: string } {
  const file = openFile(path, { readonly: true });
  try {
    const result = file.pragma("quick_check(1)", { simple: true });
    if (result !== "ok") throw new Error(String(result));
  } catch (error) {
    file.close();
    return { error: (error as Error).message };
  }
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: file }) });
  return { engine: "sqlite", db, write: (work) => work(db), close: () => db.destroy() };
}

export function isFeedkeepDatabase(path: string): boolean {
  const file = openFile(path, { readonly: true });
  try {
    file.prepare("select 1 from migrations, follows");
    return true;
  } catch {
    return false;
  } finally {
    file.close();
  }
}
