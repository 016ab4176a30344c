import { accessSync, constants, existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Kysely, SqliteDialect, sql } from "kysely";
import { createLog } from "../../src/log.ts";
import { MIGRATIONS } from "../../src/store/migrations.ts";
import type { DatabaseAddress } from "../../src/store/open.ts";
import type { Store } from "../../src/store/store.ts";
import type { Db, Tables } from "../../src/store/tables.ts";
import { type Finding, fault, ok, warning } from "./finding.ts";

interface Opened {
  name: string;
  store: Store;
}

const RESTORE = "Check DATABASE_URL. If it is right, stop the bot and restore a backup.";

/** Creates nothing, migrates nothing and takes no lock. `inspect` runs only on a database of this version's format. */
export async function checkDatabase(
  address: DatabaseAddress,
  inspect: (store: Store) => Promise<void>,
): Promise<Finding[]> {
  const opened =
    address.engine === "sqlite" ? await lookAtSqlite(resolve(address.path)) : await lookAtPostgres(address.url);
  if ("level" in opened) return [opened];
  const { name, store } = opened;
  try {
    const format = await formatOf(store.db);
    if (format === 0) return [ok(`The first start will create the tables in ${name}.`)];
    if (format > MIGRATIONS.length) {
      return [fault(`A newer Feedkeep has written ${name}.`, "Upgrade Feedkeep, or restore an older backup.")];
    }
    if (format < MIGRATIONS.length) {
      return [warning(`The next start will upgrade ${name}.`, "Back it up first: older versions cannot read it then.")];
    }
    await inspect(store);
    return [ok(`Using ${name}.`)];
  } finally {
    await store.close();
  }
}

async function formatOf(db: Db): Promise<number> {
  try {
    const { rows } = await sql<{ version: number | null }>`select max(version) as version from migrations`.execute(db);
    return rows[0]?.version ?? 0;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "42P01" || message.startsWith("no such table")) return 0;
    throw error;
  }
}

async function lookAtSqlite(path: string): Promise<Opened | Finding> {
  const { openFile } = await import("../../src/store/sqlite/open.ts");
  // Shows a missing binding even before there is a file.
  openFile(":memory:").close();
  const exists = existsSync(path);
  let folder = dirname(path);
  while (!existsSync(folder)) folder = dirname(folder);
  const closed = [folder, ...(exists ? [path] : [])].find((place) => !isWritable(place));
  if (closed) return fault(`This user cannot write to ${closed}.`, "Run as the bot's own user, or change the owner.");
  if (!exists) return ok(`The first start will create ${path}.`);

  const file = openFile(path, { readonly: true });
  try {
    const verdict = file.pragma("quick_check(1)", { simple: true });
    if (verdict !== "ok") throw new Error(String(verdict));
  } catch (error) {
    file.close();
    return fault(`Cannot read ${path}: ${(error as Error).message}.`, RESTORE);
  }
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: file }) });
  const store: Store = { engine: "sqlite", db, write: (work) => work(db), close: () => db.destroy() };
  return { name: `the SQLite database ${path}`, store };
}

async function lookAtPostgres(url: string): Promise<Opened> {
  const { openPostgres } = await import("../../src/store/postgres/open.ts");
  const { describeDatabase } = await import("../../src/store/postgres/pool.ts");
  return { name: describeDatabase(url), store: await openPostgres(url, createLog("silent", [], process.stderr)) };
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
