import type { Log } from "../log.ts";
import { migrate } from "./migrations.ts";
import type { Store } from "./store.ts";

export type DatabaseAddress = { engine: "sqlite"; path: string } | { engine: "postgres"; url: string };

/** Opens the database, creating and migrating it as needed. */
export async function openStore(address: DatabaseAddress, log: Log): Promise<Store> {
  const store =
    address.engine === "sqlite"
      ? (await import("./sqlite.ts")).openSqlite(address.path)
      : (await import("./postgres.ts")).openPostgres(address.url, (err) => log.warn({ err }, "Lost the database"));
  try {
    await migrate(store);
  } catch (error) {
    await store.close();
    throw error;
  }
  return store;
}
