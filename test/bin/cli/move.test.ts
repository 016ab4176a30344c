import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { sql } from "kysely";
import { describe, expect, it } from "vitest";
import { move } from "../../../bin/cli/move.ts";
import { openStore } from "../../../src/store/open.ts";
import { startFleet, wordsIn } from "../../fleet/fleet.ts";
import { silentLog } from "../../log.ts";
import { query } from "../../postgres/cluster.ts";
import { newDatabase, noPostgres } from "../../postgres/databases.ts";
import { feedkeep } from "../../process.ts";
import { until } from "../../until.ts";
import { follow, PLATFORMS, posted } from "../../world.ts";

/** Gives each table a row with a value in every column, and each row the id 1, so that all references hold. */
async function fillEveryTable(path: string, tables: string[]): Promise<Database.Database> {
  await (await openStore({ engine: "sqlite", path }, silentLog)).close();
  const file = new Database(path);
  file.exec("pragma foreign_keys = off; pragma ignore_check_constraints = on");
  for (const table of tables) {
    const columns = file.prepare<[string], any>("select name, type from pragma_table_info(?)").all(table);
    const values = columns.map(({ name, type }) => {
      if (/text/i.test(type)) return `${name} “é” 🦊 '\\`;
      return /^id$|Id$/.test(name) ? 1 : /bigint/i.test(type) ? 1_800_000_000_000 : 0;
    });
    file.prepare(`insert into "${table}" values (${values.map(() => "?")})`).run(values);
  }
  return file;
}

describe.skipIf(noPostgres).concurrent("feedkeep move", () => {
  it("copies every column of every table that the schema has, and goes on from the last id", async (context) => {
    const fleet = await startFleet(context);
    const target = await openStore(fleet.environment().settings.DATABASE_URL, silentLog);
    context.onTestFinished(() => target.close());
    const tables = (await target.db.introspection.getTables())
      .map(({ name }) => name)
      .filter((name) => name !== "migrations" && name !== "search");
    const path = join(fleet.folder, "full.db");
    const file = await fillEveryTable(path, tables);
    file.exec("update sqlite_sequence set seq = 41");

    expect(await move(fleet.environment(), path)).toContain(`Moved ${tables.length} rows`);
    for (const table of tables) {
      const { rows } = await sql`select * from ${sql.table(table)}`.execute(target.db);
      expect(rows, table).toEqual(file.prepare(`select * from "${table}"`).all());
    }
    file.close();
    const person = target.db.insertInto("people").values({ createdAt: 0 }).returning("id");
    expect(await person.execute()).toEqual([{ id: 42 }]);
    await expect(move(fleet.environment(), path)).rejects.toThrow(/Nothing was moved.*not empty/);
  });

  it("posts nothing again, sends what was waiting, and keeps saves, search and old buttons", async (context) => {
    const fleet = await startFleet(context);
    const path = join(fleet.folder, "old.db");
    const old = await fleet.add({ DATABASE_URL: `sqlite:${path}` });
    const [seats, feed] = [PLATFORMS.map((platform) => fleet[platform].seat()), fleet.site.feed()];
    for (const seat of seats) await follow(seat, feed);
    const entries = [feed.add({ html: "<p>Deadlocks explained.</p>" })];
    for (const seat of seats) await seat.click(await posted(seat, entries[0]!), /Save/);
    await expect(move(fleet.environment(), path)).rejects.toThrow(/still running/);
    for (const [i, platform] of PLATFORMS.entries()) fleet[platform].failSends(seats[i]!.channel, "stored-reset");
    entries.push(feed.add(), feed.add());
    for (const seat of seats) await posted(seat, entries[1]!);
    await fleet.remove(old);
    fleet.discord.forgetNonces();

    const moved = await feedkeep(fleet, "move", "old.db");
    expect([moved.status, moved.stdout]).toEqual([0, expect.stringMatching(/^Moved \d+ rows to the PostgreSQL/)]);
    await until("the old bot to be gone", () => !fleet.discord.connected() && !fleet.slack.connected());
    entries.push(feed.add());
    await fleet.add();
    for (const seat of seats) {
      await posted(seat, entries[3]!);
      expect(wordsIn(seat)).toEqual(entries.map(({ word }) => word));
      expect((await seat.command("readlater", { search: "deadlock" })).text).toContain(entries[0]!.word);
      expect((await seat.click(await posted(seat, entries[1]!), /Save/)).text).toContain(entries[1]!.word);
    }
  });

  it("says what is wrong with the file or the database, and copies nothing when a row fails", async (context) => {
    const fleet = await startFleet(context);
    const [path, url] = [join(fleet.folder, "some.db"), fleet.env.DATABASE_URL!];
    const moveTo = (DATABASE_URL: string) => move(fleet.environment({ DATABASE_URL }), path);
    await expect(moveTo("sqlite:other.db")).rejects.toThrow(/Set DATABASE_URL/);
    await expect(moveTo(url)).rejects.toThrow(/There is no file/);
    writeFileSync(join(fleet.folder, "notes.txt"), "Some notes, and no database at all.");
    await expect(move(fleet.environment(), join(fleet.folder, "notes.txt"))).rejects.toThrow(/not a Feedkeep database/);

    (await fillEveryTable(path, ["feeds", "channels", "posts"])).close();
    await expect(moveTo(`${url}_typo`)).rejects.toThrow(/does not exist\. Create it/);
    await expect(moveTo(await newDatabase("encoding latin1 template template0"))).rejects.toThrow(/--encoding=UTF8/);
    await expect(moveTo(url)).rejects.toThrow(/Nothing was moved.*posts/);
    expect(await query(url, "select from feeds")).toEqual([]);
  });
});
