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
