import { accessSync, constants, existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { createLog } from "../../src/log.ts";
import { schemaVersion } from "../../src/store/inspect.ts";
import { MIGRATIONS } from "../../src/store/migrations.ts";
import type { DatabaseAddress } from "../../src/store/open.ts";
import type { Store } from "../../src/store/store.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

interface Connection {
  name: string;
  store: Store;
}

const RESTORE = "Check DATABASE_URL. If it is right, stop the bot and restore a backup.";

/** Creates nothing, migrates nothing and takes no lock. `inspect` runs only on a database of this version's format. */
export async function checkDatabase(
  address: DatabaseAddress,
  inspect: (store: Store) => Promise<void>,
): Promise<Finding[]> {
  const connection =
    address.engine === "sqlite" ? await connectSqlite(resolve(address.path)) : await connectPostgres(address.url);
  if ("level" in connection) return [connection];
  const { name, store } = connection;
  try {
    const version = await schemaVersion(store.db);
    if (version === 0) return [ok(`The first start will create the tables in ${name}.`)];
    if (version > MIGRATIONS.length) {
      return [problem(`A newer Feedkeep has written ${name}.`, "Upgrade Feedkeep, or restore an older backup.")];
    }
    if (version < MIGRATIONS.length) {
      return [warning(`The next start will upgrade ${name}.`, "Back it up first: older versions cannot read it then.")];
    }
    await inspect(store);
    return [ok(`Using ${name}.`)];
  } finally {
    await store.close();
  }
}

async function connectSqlite(path: string): Promise<Connection | Finding> {
  const { openFile } = await import("../../src/store/sqlite/open.ts");
  // Throws if better-sqlite3's native module is missing, even before there is a database file.
  openFile(":memory:").close();
  const exists = existsSync(path);
  let folder = dirname(path);
  while (!existsSync(folder)) folder = dirname(folder);
  const unwritable = [folder, ...(exists ? [path] : [])].find((target) => !isWritable(target));
  if (unwritable)
    return problem(`This user cannot write to ${unwritable}.`, "Run as the bot's own user, or change the owner.");
  if (!exists) return ok(`The first start will create ${path}.`);

  const store = (await import("../../src/store/sqlite/read-only.ts")).openReadOnly(path);
  if ("error" in store) return problem(`Cannot read ${path}: ${store.error}.`, RESTORE);
  return { name: `the SQLite database ${path}`, store };
}

async function connectPostgres(url: string): Promise<Connection> {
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
