import Database from "better-sqlite3";
import { query } from "../postgres/cluster.ts";

/** Runs one statement on the database that a `DATABASE_URL` names, with none of the program's code. */
export async function sql<Row = Record<string, string | number | null>>(url: string, text: string): Promise<Row[]> {
  if (!url.startsWith("sqlite:")) return query(url, text);
  const database = new Database(url.slice("sqlite:".length));
  try {
    const statement = database.prepare<[], Row>(text);
    if (statement.reader) return statement.all();
    statement.run();
    return [];
  } finally {
    database.close();
  }
}

/** The program's own tables, without those that SQLite keeps for itself and for its full-text index. */
export async function tablesOf(url: string): Promise<string[]> {
  const listing = url.startsWith("sqlite:")
    ? "select name from pragma_table_list where schema = 'main' and type in ('table', 'virtual')"
    : "select tablename as name from pg_tables where schemaname = 'public'";
  const names = (await sql<{ name: string }>(url, listing)).map(({ name }) => name);
  return names.filter((name) => !/^(?:sqlite_|search_)/.test(name)).sort();
}
