import { PostgresAdapter } from "kysely";
import type { Db } from "./tables.ts";

/** For code that is given a transaction, and not the `Store` that names its engine. */
export function isPostgres(db: Db): boolean {
  return db.getExecutor().adapter instanceof PostgresAdapter;
}
