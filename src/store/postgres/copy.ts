// Nothing here names a table of data, so one that a later migration adds is copied too.
import type Database from "better-sqlite3";
import { type Kysely, sql } from "kysely";
import type { Db } from "../tables.ts";

type Row = Record<string, unknown>;
type AnyTables = Kysely<Record<string, Row>>;

const BATCH = { rows: 1000, characters: 2_000_000 };
/** A bot that was only started has rows in this table, so they do not count against the target being empty. */
const SCRATCH = "waits";

/**
 * Copies every row into a PostgreSQL database of the same version, inside the transaction that `target` is, and says
 * how many there were. Null, with nothing copied, when the target is not empty.
 */
export async function copyDatabase(
  source: Database.Database,
  target: Db,
  progress: (table: string, rows: number) => void,
): Promise<number | null> {
  const db = target as unknown as AnyTables;
  const tables = tablesOf(source);
  await sql`lock table ${sql.join(tables.map(sql.table))} in exclusive mode`.execute(db);
  for (const table of tables) {
    if (table !== SCRATCH && (await db.selectFrom(table).selectAll().limit(1).executeTakeFirst())) return null;
  }
  await db.deleteFrom(SCRATCH).execute();

  let copied = 0;
  for (const table of tables) {
    for (const rows of batchesOf(source, table)) {
      await db.insertInto(table).values(rows).execute();
      copied += rows.length;
      progress(table, copied);
    }
    await sql`analyze ${sql.table(table)}`.execute(db);
  }
  // Buttons on old messages hold ids, also of rows that are gone, and must never come to mean another row.
  const counters = source.prepare<[], { name: string; seq: number }>("select * from sqlite_sequence where seq > 0");
  for (const { name, seq } of counters.all()) {
    await sql`select setval(pg_get_serial_sequence(quote_ident(${name}), 'id'), ${seq})`.execute(db);
  }
  return copied;
}

/** Each table comes after those that its foreign keys refer to. The search index is a virtual table, and is left out. */
function tablesOf(source: Database.Database): string[] {
  const names = source.prepare<[], string>(
    "select name from pragma_table_list where type = 'table' and name not glob 'sqlite_*' and name <> 'migrations'",
  );
  const parents = source.prepare<[string], string>(`select "table" from pragma_foreign_key_list(?)`).pluck();
  const visited = new Set<string>();
  const visit = (table: string): string[] => {
    if (visited.has(table)) return [];
    visited.add(table);
    return [...parents.all(table).flatMap(visit), table];
  };
  return names.pluck().all().flatMap(visit);
}

function* batchesOf(source: Database.Database, table: string): Generator<Row[]> {
  let batch: Row[] = [];
  let characters = 0;
  for (const row of source.prepare<[], Row>(`select * from "${table}"`).iterate()) {
    for (const [column, value] of Object.entries(row)) {
      if (typeof value === "string") characters += value.length;
      // Every number's column is an integer, in which SQLite keeps a fraction all the same.
      if (typeof value === "number") row[column] = Math.round(value);
    }
    if (batch.push(row) < BATCH.rows && characters < BATCH.characters) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
