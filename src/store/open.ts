import type { Log } from "../log.ts";
import { migrate } from "./migrations.ts";
import { faultyBindingWarning } from "./sqlite/faulty-binding.ts";
import type { Store } from "./store.ts";

export type DatabaseAddress = { engine: "sqlite"; path: string } | { engine: "postgres"; url: string };

/** Opens the database, creating and migrating it as needed. */
export async function openStore(address: DatabaseAddress, log: Log): Promise<Store> {
  const warning = address.engine === "sqlite" && faultyBindingWarning(process.versions.node);
  if (warning) log.warn(warning);
  const store =
    address.engine === "sqlite"
      ? (await import("./sqlite/open.ts")).openSqlite(address.path)
      : await (await import("./postgres/open.ts")).openPostgres(address.url, log);
  try {
    await migrate(store);
  } catch (error) {
    await store.close();
    // Only PostgreSQL's own errors have a severity. The usual one here is a user who may not create tables.
    if (address.engine === "postgres" && "severity" in (error as object)) {
      throw (await import("./postgres/pool.ts")).cannotOpen(address.url, error);
    }
    throw error;
  }
  return store;
}
