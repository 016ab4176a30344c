import { typedPath, whyUnreadable } from "../../src/files.ts";
import { indexJob } from "../../src/library/search/index-job.ts";
import { copyToPostgres } from "../../src/maintenance/copy-to-postgres.ts";
import { sqlitePath } from "../../src/settings/values.ts";
import { openStore } from "../../src/store/open.ts";
import { describeDatabase } from "../../src/store/postgres/pool.ts";
import { lockForPosting } from "../../src/store/sqlite/file.ts";
import { isFeedkeepDatabase } from "../../src/store/sqlite/read-only.ts";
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
  const path = typedPath(sqlitePath(file) ?? file);
  const problem = whyUnreadable(path);
  if (problem) throw new Error(`${problem} By default, the database is data/feedkeep.db.`);
  // Checked first, because `openStore` would create Feedkeep's tables in any SQLite file.
  if (!isFeedkeepDatabase(path)) {
    throw new Error(`${path} is not a Feedkeep database. By default, that is data/feedkeep.db.`);
  }
  const name = describeDatabase(address.url);

  const unlock = lockForPosting(path, `Feedkeep is still running on ${path}. Stop it, then move it.`);
  try {
    // Opening the file migrates it.
    await (await openStore({ engine: "sqlite", path }, log)).close();
    const target = await openStore(address, log);
    const rows = await copyAndIndex(target, path, name).finally(() => target.close());
    return (
      `Moved ${pluralize(rows, "row")} to ${name}. Start Feedkeep with this DATABASE_URL from now on.\n` +
      `Keep ${path} only as a backup: a bot started on it would post again what was posted since.`
    );
  } finally {
    showProgress("");
    unlock();
  }
}

async function copyAndIndex(target: Store, path: string, name: string): Promise<number> {
  const progress = (table: string, done: number): void => showProgress(`Copied ${done} rows (${table})`);
  const rows = await copyToPostgres(path, target, progress).catch((cause: Error) => {
    throw new Error(`Nothing was moved, and ${path} is as it was. PostgreSQL said: ${cause.message}.`, { cause });
  });
  if (rows === null) throw new Error(`Nothing was moved, because ${name} is not empty. Create a new one for this.`);

  // If indexing is interrupted, the running bot's index job finishes it.
  const index = indexJob(target);
  const people = await index.due(Date.now());
  for (const [done, person] of people.entries()) {
    showProgress(`Indexed the saves of ${done} of ${people.length} people`);
    await index.run(person, new AbortController().signal);
  }
  return rows;
}
