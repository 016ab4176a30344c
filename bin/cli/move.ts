import { existsSync } from "node:fs";
import { indexJob } from "../../src/library/search/index-job.ts";
import type { Log } from "../../src/log.ts";
import { openStore } from "../../src/store/open.ts";
import { copyDatabase } from "../../src/store/postgres/copy.ts";
import { describeDatabase } from "../../src/store/postgres/pool.ts";
import { lockForPosting } from "../../src/store/sqlite/file.ts";
import { openFile } from "../../src/store/sqlite/open.ts";
import type { Store } from "../../src/store/store.ts";
import { pluralize } from "../../src/text/plural.ts";
import type { Environment } from "../environment.ts";
import { showProgress } from "./progress.ts";

/** Copies a SQLite installation into the PostgreSQL database of the settings, whole or not at all. */
export async function move({ settings, log }: Environment, file: string): Promise<string> {
  const address = settings.DATABASE_URL;
  if (address.engine !== "postgres") {
    throw new Error("Set DATABASE_URL to the PostgreSQL database to move to: postgres://USER:PASSWORD@HOST/NAME.");
  }
  const path = file.replace(/^sqlite:(\/\/)?/, "");
  if (!existsSync(path)) throw new Error(`There is no file ${path}. By default, the database is data/feedkeep.db.`);
  const name = describeDatabase(address.url);

  const unlock = lockForPosting(path, `Feedkeep is still running on ${path}. Stop it, then move it.`);
  try {
    await upgrade(path, log);
    const target = await openStore(address, log);
    const rows = await fill(target, path, name).finally(() => target.close());
    return (
      `Moved ${pluralize(rows, "row")} to ${name}. Start Feedkeep with this DATABASE_URL from now on.\n` +
      `Keep ${path} only as a backup: a bot started on it would post again what was posted since.`
    );
  } finally {
    showProgress("");
    unlock();
  }
}

/** Brings the file to this version's format. Opening any other file as a store would write our tables into it. */
async function upgrade(path: string, log: Log): Promise<void> {
  const file = openFile(path, { readonly: true });
  try {
    file.prepare("select 1 from migrations, follows");
  } catch (cause) {
    throw new Error(`${path} is not a Feedkeep database. By default, that is data/feedkeep.db.`, { cause });
  } finally {
    file.close();
  }
  await (await openStore({ engine: "sqlite", path }, log)).close();
}

async function fill(target: Store, path: string, name: string): Promise<number> {
  const source = openFile(path);
  // An import would otherwise add follows that stay behind.
  source.exec("begin immediate");
  const rows = await target
    .write(async (db) => {
      const copied = await copyDatabase(source, db, (table, done) => showProgress(`Copied ${done} rows (${table})`));
      if (copied !== null) await db.updateTable("saves").set({ stale: 1 }).execute();
      return copied;
    })
    .catch((cause: Error) => {
      throw new Error(`Nothing was moved, and ${path} is as it was. PostgreSQL said: ${cause.message}.`, { cause });
    })
    .finally(() => source.close());
  if (rows === null) throw new Error(`Nothing was moved, because ${name} is not empty. Create a new one for this.`);

  // If this is cut short, the bot finishes it.
  const index = indexJob(target);
  const people = await index.due(Date.now());
  for (const [done, person] of people.entries()) {
    showProgress(`Indexed the saves of ${done} of ${people.length} people`);
    await index.run(person, new AbortController().signal);
  }
  return rows;
}
