// No row of a full frozen database is lost by a migration, by one that is killed, by a backup or by a move.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { move } from "../../bin/cli/move.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { openStore } from "../../src/store/open.ts";
import { backUp } from "../../src/store/sqlite/file.ts";
import { silentLog } from "../log.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";
import { ENGINES, FULL_RELEASES, restoreDatabase } from "./restore.ts";
import { sql, tablesOf } from "./sql.ts";

const scratch = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(() => rmSync(scratch, { recursive: true }));
const restore = (release: string, engine: string) =>
  restoreDatabase(release, engine, mkdtempSync(join(scratch, "copy")));

/** Applies every migration, and then one that kills its process. The small cache makes SQLite write before it commits. */
const KILLED_MIGRATION = `
  import { sql } from "kysely";
  import { migrate, MIGRATIONS } from "./dist/src/store/migrations.js";
  const url = process.argv[1];
  const store = url.startsWith("sqlite:")
    ? (await import("./dist/src/store/sqlite/open.js")).openSqlite(url.slice("sqlite:".length))
    : await (await import("./dist/src/store/postgres/open.js")).openPostgres(url, console);
  await migrate(store, [...MIGRATIONS, async (db, engine) => {
    if (engine === "sqlite") await sql.raw("pragma cache_size = 1").execute(db);
    await sql.raw("update bodies set html = 'half done'").execute(db);
    process.kill(process.pid, "SIGKILL");
  }]);`;

/** Each table's rows as JSON, in an order and with types that are the same on both engines. */
async function contentsOf(url: string): Promise<Record<string, string[]>> {
  const contents: Record<string, string[]> = {};
  for (const table of await tablesOf(url)) {
    const rows = await sql(url, `select * from "${table}"`);
    const asText = (_: string, value: unknown) => (typeof value === "number" ? String(Math.round(value)) : value);
    contents[table] = rows.map((row) => JSON.stringify(row, asText)).sort();
  }
  return contents;
}

function countsOf({ migrations: _, ...contents }: Record<string, string[]>): Record<string, number> {
  return Object.fromEntries(Object.entries(contents).map(([table, rows]) => [table, rows.length]));
}

describe.concurrent.each(FULL_RELEASES)("%s", (release) => {
  it.for(ENGINES)("is as it was after a killed migration on %s, and the next start completes", async (engine, test) => {
    test.skip(engine === "postgres" && noPostgres);
    const url = await restore(release, engine);
    const before = await contentsOf(url);
    const child = spawn(process.execPath, ["--input-type=module", "--eval", KILLED_MIGRATION, url], {
      stdio: "inherit",
    });
    expect(await once(child, "close")).toEqual([null, "SIGKILL"]);
    expect(await contentsOf(url)).toEqual(before);

    await (await openStore(readSettings({ DATABASE_URL: url }).DATABASE_URL, silentLog)).close();
    expect(countsOf(await contentsOf(url))).toMatchObject(countsOf(before));
  });

  it("has every table in a backup", async () => {
    const url = await restore(release, "sqlite");
    backUp(url.slice("sqlite:".length), `${url.slice("sqlite:".length)}.copy`);
    expect(await contentsOf(`${url}.copy`)).toEqual(await contentsOf(url));
  });

  it.skipIf(noPostgres)("is upgraded and moved to PostgreSQL with every table", async () => {
    const [url, DATABASE_URL] = [await restore(release, "sqlite"), await newDatabase()];
    const before = await contentsOf(url);
    await move({ settings: readSettings({ DATABASE_URL }), log: silentLog }, url.slice("sqlite:".length));
    const [upgraded, moved] = [await contentsOf(url), await contentsOf(DATABASE_URL)];
    expect(countsOf(moved)).toMatchObject(countsOf(before));
    // Each engine has a search index of its own.
    expect({ ...moved, search: [] }).toEqual({ ...upgraded, search: [] });
  });
});
