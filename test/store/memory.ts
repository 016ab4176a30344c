import { openStore } from "../../src/store/open.ts";
import { silentLog } from "../log.ts";
import { allOnPostgres, newDatabase } from "../postgres/databases.ts";

export async function memoryStore() {
  if (allOnPostgres) return openStore({ engine: "postgres", url: await newDatabase() }, silentLog);
  return openStore({ engine: "sqlite", path: ":memory:" }, silentLog);
}
