import { openStore } from "../../src/store/open.ts";
import { silentLog } from "../log.ts";
import { allOnPostgres, type Engine, newDatabase } from "../postgres/databases.ts";

let template: Promise<string> | undefined;

/** Copying a database costs PostgreSQL a fraction of what migrating a new one does. */
async function createTemplate(): Promise<string> {
  const url = await newDatabase();
  await (await openStore({ engine: "postgres", url }, silentLog)).close();
  return new URL(url).pathname.slice(1);
}

/** An empty store that ends with the test run. */
export async function memoryStore(engine: Engine = allOnPostgres ? "postgres" : "sqlite") {
  if (engine === "sqlite") return openStore({ engine, path: ":memory:" }, silentLog);
  template ??= createTemplate();
  return openStore({ engine, url: await newDatabase(`template ${await template}`) }, silentLog);
}
