import type Database from "better-sqlite3";
import type { SqliteStatement } from "kysely";

const CACHED_STATEMENTS = 200;

/** Returns a `prepare` for Kysely that keeps the statements used last. */
export function cachePrepared(file: Database.Database): (sql: string) => SqliteStatement {
  const statements = new Map<string, SqliteStatement>();
  return (sql) => {
    const statement = statements.get(sql) ?? withRowsFromArrays(file.prepare(sql));
    statements.delete(sql);
    statements.set(sql, statement);
    if (statements.size > CACHED_STATEMENTS) statements.delete(statements.keys().next().value ?? "");
    return statement;
  };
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
