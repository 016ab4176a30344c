import { createLog } from "../../src/log.ts";
import { openStore } from "../../src/store/open.ts";
import { allOnPostgres, newDatabase } from "../postgres/databases.ts";

export const silentLog = createLog("silent", [], { write() {} });

export async function memoryStore() {
  if (allOnPostgres) return openStore({ engine: "postgres", url: await newDatabase() }, silentLog);
  return openStore({ engine: "sqlite", path: ":memory:" }, silentLog);
}
