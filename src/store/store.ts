import { type RawBuilder, sql } from "kysely";
import type { Db } from "./tables.ts";

export type Engine = "sqlite" | "postgres";

export interface Store {
  engine: Engine;
  /** For reading. Inside `write`, use its argument instead: SQLite has one connection, and this would wait for ever. */
  db: Db;
  /**
   * Runs `work` as one transaction, and resolves once that is durable. `work` waits for nothing but the database, and
   * changes nothing else: after a deadlock on PostgreSQL it is run again.
   */
  write<T>(work: (db: Db) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** Keeps a statement's parameters well under both engines' limits. */
export function inBatches<T>(items: readonly T[], size = 500): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** The value of a time column, `ms` earlier. */
export function earlierBy(column: string, ms: number): RawBuilder<number> {
  return sql<number>`${sql.ref(column)} - ${ms}`;
}
