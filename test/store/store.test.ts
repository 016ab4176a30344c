import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { seenKeys } from "../../src/feeds/entries/seen-keys.ts";
import { ensureFeed } from "../../src/feeds/feeds.ts";
import { queueExtraPost } from "../../src/posts/queue.ts";
import { openInstallations } from "../../src/store/installations.ts";
import { MIGRATIONS, type Migration, migrate } from "../../src/store/migrations.ts";
import { type DatabaseAddress, openStore } from "../../src/store/open.ts";
import { backUp } from "../../src/store/sqlite/file.ts";
import type { Store } from "../../src/store/store.ts";
import { blockedUntil, blockUntil, consumeRateLimit, reserveSlot } from "../../src/store/waits.ts";
import { silentLog } from "../log.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";

const folder = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

const NOW = 1_800_000_000_000;
const createTable =
  (name: string): Migration =>
  (db) =>
    db.schema.createTable(name).addColumn("n", "integer").execute();

for (const engine of ["sqlite", "postgres"] as const) {
  const newAddress = async (): Promise<DatabaseAddress> =>
    engine === "sqlite" ? { engine, path: join(folder, `${++files}.db`) } : { engine, url: await newDatabase() };

  describe.skipIf(engine === "postgres" && noPostgres)(`on ${engine}`, () => {
    let store: Store;
    beforeAll(async () => {
      store = await openStore(await newAddress(), silentLog);
      return () => store.close();
    });
    const newFeed = async (name: string) =>
      (await store.write((db) => ensureFeed(db, `https://example.com/${name}`, null))).id;

    it("undoes a write that fails, and none of those beside it", async () => {
      const write = (key: string, fails: boolean) =>
        store.write(async (db) => {
          await blockUntil(db, key, NOW + 1);
          if (fails) await db.insertInto("waits").values({ key, until: 0 }).execute();
        });
      const results = await Promise.allSettled([write("a", false), write("b", true), write("c", false)]);
      expect(results.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
      expect(await Promise.all(["a", "b", "c"].map((key) => blockedUntil(store.db, key, NOW)))).toEqual([
        NOW + 1,
        null,
        NOW + 1,
      ]);
    });

    it("gives counts and sums as numbers", async () => {
      const { rows } = await sql`select count(*) as count, sum(n) as sum
        from (select cast(${NOW} as bigint) as n union all select 1) as numbers`.execute(store.db);
      expect(rows).toEqual([{ count: 2, sum: NOW + 1 }]);
    });

    it("takes text with a NUL in it", async () => {
      const { id } = await store.write((db) => ensureFeed(db, "https://example.com/nul"));
      const feed = await store.write((db) =>
        db.updateTable("feeds").set({ title: "A\0B 🦊" }).where("id", "=", id).returningAll().executeTakeFirstOrThrow(),
      );
      expect(feed.title?.replace("\0", "")).toBe("AB 🦊");
    });

    it("never gives out an id twice", async () => {
      const first = await newFeed("first");
      await store.write((db) => db.deleteFrom("feeds").where("id", "=", first).execute());
      expect(await newFeed("second")).toBeGreaterThan(first);
    });

    it("never shortens a wait", async () => {
      for (const until of [NOW + 5, NOW + 9, NOW + 7]) await store.write((db) => blockUntil(db, "host", until));
      expect([await blockedUntil(store.db, "host", NOW), await blockedUntil(store.db, "host", NOW + 9)]).toEqual([
        NOW + 9,
        null,
      ]);
    });

    it("gives each of those who ask together a turn of their own", async () => {
      const asked = Array.from({ length: 8 }, () => store.write((db) => reserveSlot(db, "pace", 100, 400, NOW)));
      const turns = (await Promise.all(asked)).flatMap((turn) => (turn.granted ? turn.at - NOW : []));
      expect(turns.sort((a, b) => a - b)).toEqual([0, 100, 200, 300, 400]);
    });

    it("gives an allowance back over time", async () => {
      const spend = (at: number) => store.write((db) => consumeRateLimit(db, "person", 2, 1000, at));
      expect([await spend(NOW), await spend(NOW), await spend(NOW), await spend(NOW + 500)]).toMatchObject([
        { granted: true },
        { granted: true },
        { granted: false, retryAt: NOW + 500 },
        { granted: true },
      ]);
    });

    it("keeps each feed's seen keys apart, and none from a write that failed", async () => {
      const [one, other] = [await newFeed("one"), await newFeed("other")];
      const entries = Array.from({ length: 1200 }, (_, i) => ({ key: `key${i % 1100}`, value: i }));
      await store.write((db) => seenKeys(db, one).setMany(entries));
      const failing = store.write(async (db) => {
        await seenKeys(db, other).set("key0", 1);
        throw new Error("no room");
      });
      await expect(failing).rejects.toThrow("no room");
      await store.write((db) => seenKeys(db, one).deleteMany(["key1"]));
      expect(await seenKeys(store.db, one).getMany(["key0", "key1", "key1099"])).toEqual([1100, undefined, 1099]);
      expect(await seenKeys(store.db, other).get("key0")).toBeUndefined();
    });

    it("stores installations so that only their key opens them, each for its own workspace", async () => {
      const installations = await openInstallations(store, "one key");
      await installations.set("T1", "xoxb-old");
      await installations.set("T1", "xoxb-token");
      expect([await installations.get("T1"), await installations.get("T2")]).toEqual(["xoxb-token", null]);
      const { sealed } = await store.db.selectFrom("installations").selectAll().executeTakeFirstOrThrow();
      expect(sealed + Buffer.from(sealed, "base64")).not.toContain("xoxb");
      await expect(openInstallations(store, "another key")).rejects.toThrow(/ENCRYPTION_KEY does not open/);
      await store.write((db) => db.insertInto("installations").values({ team: "T2", sealed }).execute());
      await expect(installations.get("T2")).rejects.toThrow(/T2/);
      await installations.delete("T1");
      expect(await installations.get("T1")).toBeNull();
    });

    it("applies only the migrations that are new, all of them or none, and then refuses an older version", async () => {
      const address = await newAddress();
      const own = await openStore(address, silentLog);
      const versions = async () => (await sql`select version from migrations`.execute(own.db)).rows.length;
      const broken = [...MIGRATIONS, createTable("added"), createTable("feeds")];
      await expect(migrate(own, broken)).rejects.toThrow(/already exists/);
      expect(await versions()).toBe(MIGRATIONS.length);

      const newer = [...MIGRATIONS, createTable("added")];
      await Promise.all([migrate(own, newer), migrate(own, newer)]);
      await expect(openStore(address, silentLog)).rejects.toThrow(/newer Feedkeep.*untouched/);
      expect(await versions()).toBe(MIGRATIONS.length + 1);
      await own.close();
    });
  });
}

it("gives the posts of a restored backup ids that no button has, even if it was made before the first", async () => {
  const [path, copy] = [join(folder, "live.db"), join(folder, "copy.db")];
  await (await openStore({ engine: "sqlite", path }, silentLog)).close();
  backUp(path, copy);
  const restored = await openStore({ engine: "sqlite", path: copy }, silentLog);
  await restored.write((db) => queueExtraPost(db, TERMINAL_CHANNEL, { kind: "notice", lead: [] }, NOW));
  expect(await restored.db.selectFrom("posts").select("id").execute()).toEqual([{ id: 10_000_001 }]);
  await restored.close();
});
