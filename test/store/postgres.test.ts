import { sql } from "kysely";
import pg from "pg";
import { beforeAll, describe, expect, it } from "vitest";
import { openStore } from "../../src/store/open.ts";
import type { Store } from "../../src/store/store.ts";
import { blockedUntil, blockUntil } from "../../src/store/waits.ts";
import { silentLog } from "../log.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";
import { until } from "../until.ts";

describe.skipIf(noPostgres).concurrent("writers on PostgreSQL", () => {
  let url: string;
  let one: Store;
  let other: Store;
  beforeAll(async () => {
    url = await newDatabase();
    const open = () => openStore({ engine: "postgres", url }, silentLog);
    [one, other] = await Promise.all([open(), open()]);
    return () => Promise.all([one.close(), other.close()]);
  });

  it("both finish after a deadlock", async () => {
    const held = new Set<string>();
    const write = (store: Store, first: string, second: string, time: number) =>
      store.write(async (db) => {
        await blockUntil(db, first, time);
        held.add(first);
        await until("the other writer", () => held.has(second));
        await blockUntil(db, second, time);
      });
    await Promise.all([write(one, "a", "b", 1), write(other, "b", "a", 2)]);
    expect([await blockedUntil(one.db, "a", 0), await blockedUntil(one.db, "b", 0)]).toEqual([2, 2]);
  });

  it("get past one that froze between two statements, whose write is then undone", async () => {
    const frozen = one.write(async (db) => {
      await blockUntil(db, "idle", 9);
      await other.write((free) => blockUntil(free, "idle", 1));
    });
    await expect(frozen).rejects.toThrow();
    expect(await blockedUntil(one.db, "idle", 0)).toBe(1);
  });

  it("get past one that froze while it read a result", async ({ onTestFinished }) => {
    const frozen: any = new pg.Client({ connectionString: url, application_name: "feedkeep" }).on("error", () => {});
    await frozen.connect();
    onTestFinished(() => void frozen.connection.stream.destroy());
    await frozen.query("begin; insert into waits values ('reading', 9)");
    frozen.connection.stream.pause();
    frozen.query("select repeat('x', 1000) from generate_series(1, 100000)").catch(() => {});
    await other.write((db) => blockUntil(db, "reading", 1));
    expect((await sql`select until from waits where key = 'reading'`.execute(one.db)).rows).toEqual([{ until: 1 }]);
  });
});
