import type Database from "better-sqlite3";
import type { SqliteStatement } from "kysely";
import { LRUCache } from "lru-cache";

const CACHED_STATEMENTS = 200;

/** Returns a `prepare` for Kysely that keeps the statements used last. */
export function cachePrepared(file: Database.Database): (sql: string) => SqliteStatement {
  const statements = new LRUCache<string, SqliteStatement>({
    max: CACHED_STATEMENTS,
    memoMethod: (sql) => withRowsFromArrays(file.prepare(sql)),
  });
  return (sql) => statements.memo(sql);
}

/** better-sqlite3 builds a row's object through V8's C++ interface, which takes longer than most queries themselves. */
function withRowsFromArrays(statement: Database.Statement): SqliteStatement {
  if (!statement.reader) return statement;
  statement.raw();
  let names: string[] = [];
  function toRow(values: unknown): Record<string, unknown> {
    const columns = values as unknown[];
    // A migration can add a column to the result of a `select *` that is already prepared.
    if (names.length !== columns.length) names = statement.columns().map(({ name }) => name);
    const row: Record<string, unknown> = {};
    for (let at = 0; at < names.length; at++) row[names[at] as string] = columns[at];
    return row;
  }
  return {
    reader: true,
    all: (parameters) => statement.all(parameters).map(toRow),
    run: (parameters) => statement.run(parameters),
    iterate: (parameters) => statement.all(parameters).map(toRow).values(),
  };
}
