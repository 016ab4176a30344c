import { sql } from "kysely";
import { expect, it } from "vitest";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { lockFeed } from "../../src/feeds/feeds.ts";
import { recordSuccess } from "../../src/follows/fan-out.ts";
import { removeFollow } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { prune } from "../../src/maintenance/prune-job.ts";
import { readSettings } from "../../src/settings/settings.ts";
import type { Entry } from "../../src/sources/feed.ts";
import { DAY } from "../../src/time.ts";
import { entry } from "../feeds/entry.ts";
import { allOnPostgres } from "../postgres/databases.ts";
import { memoryStore } from "../store/memory.ts";

const START = Date.now();
const NO_VALIDATORS = { etag: null, lastModified: null, bodyHash: null };

async function history() {
  const store = await memoryStore();
  const feeds = [{ url: "https://blog.example/feed", title: null }];
  await importFeeds(store, { channel: TERMINAL_CHANNEL, feeds, spreadMs: 0 });
  async function serve(entries: Entry[]) {
    const document = await prepareDocument({ title: null, site: null, entries });
    const result = { kind: "unchanged", url: feeds[0]!.url, validators: NO_VALIDATORS, freshForMs: null } as const;
    await store.write(async (db) =>
      recordSuccess(db, (await lockFeed(db, 1))!, { result, document }, readSettings({}), START),
    );
    await store.db.updateTable("posts").set({ state: "sent", dueAt: null, messageId: "1234567890123456789" }).execute();
  }
  async function after(days: number) {
    await prune(store, START + days * DAY);
    const count = async (table: "entries" | "bodies" | "seen" | "posts" | "feeds") =>
      (await store.db.selectFrom(table).selectAll().execute()).length;
    return {
      entries: await count("entries"),
      bodies: await count("bodies"),
      keys: await count("seen"),
      posts: await count("posts"),
    };
  }
  return { store, serve, after };
}

it("drops bodies after 90 days, and keys a year after their entry left its feed", async () => {
  const { serve, after } = await history();
  await serve([entry(1)]);
  await serve([entry(2)]);
  await serve([entry(3)]);
  expect(await after(89)).toEqual({ entries: 3, bodies: 3, keys: 12, posts: 2 });
  expect(await after(364)).toEqual({ entries: 3, bodies: 0, keys: 12, posts: 2 });
  expect(await after(366)).toEqual({ entries: 2, bodies: 0, keys: 4, posts: 2 });
  await serve([entry(3)]);
  expect((await after(3000)).posts).toBe(2);
});

it("keeps of an unfollowed feed only the entries that were posted", async () => {
  const { store, serve, after } = await history();
  await serve([entry(1)]);
  await serve([entry(2), entry(1)]);
  await store.write((db) => removeFollow(db, { id: 1, feedId: 1, channelId: 1 }, START));
  expect(await after(8)).toEqual({ entries: 1, bodies: 1, keys: 0, posts: 1 });
});

it.skipIf(allOnPostgres)("leaves a few hundred bytes of each old post", async () => {
  const { store, serve, after } = await history();
  const size = async () => {
    await sql`vacuum`.execute(store.db);
    const { rows } = await sql<{
      bytes: number;
    }>`select page_count * page_size as bytes from pragma_page_count(), pragma_page_size()`.execute(store.db);
    return rows[0]!.bytes;
  };
  await serve([]);
  const empty = await size();
  const typical = (n: number) =>
    entry(n, {
      title: `${n} ${"t".repeat(60)}`,
      link: `https://blog.example/${"p".repeat(60)}${n}`,
      summary: "s".repeat(280),
      html: "h".repeat(5000),
    });
  await serve(Array.from({ length: 1000 }, (_, n) => typical(n + 1)));
  await serve([entry(2000)]);
  await after(400);
  expect(((await size()) - empty) / 1000).toBeLessThan(700);
});
