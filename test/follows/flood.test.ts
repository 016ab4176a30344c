import { sql } from "kysely";
import { expect, it } from "vitest";
import { describeHealth } from "../../commands/follows/health.ts";
import { addEntries } from "../../src/feeds/entries/entries.ts";
import { identify } from "../../src/feeds/entries/identity.ts";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { seenKeys } from "../../src/feeds/entries/seen-keys.ts";
import { findFeed } from "../../src/feeds/feeds.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { sharesOfCheck } from "../../src/follows/limits/check-shares.ts";
import { recordCheck } from "../../src/polling/record-check.ts";
import { countQueuedSince, withUndelivered } from "../../src/posts/counts.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const URL = "https://blog.example/feed";
/** The entries from `from` to `to`, newest first. */
const listing = (from: number, to: number, fields = {}) =>
  Array.from({ length: to - from + 1 }, (_, n) => entry(to - n, fields));

async function start(options = {}) {
  const pipeline = await startPipeline();
  const follow = await pipeline.follow(URL, options);
  const { db } = pipeline.store;
  const posts = db.selectFrom("posts").orderBy("posts.id");
  return {
    ...pipeline,
    id: follow.id,
    async queued() {
      const rows = await posts.innerJoin("entries", "entries.id", "entryId").select("title").execute();
      return rows.map(({ title }) => Number(title!.split(" ")[1]));
    },
    notices: async () => (await posts.select("lead").where("kind", "=", "notice").execute()).map(({ lead }) => lead),
  };
}

it.each([
  ["dated", {}],
  ["undated", { published: null }],
])("posts the newest of a flood of %s entries, says so once, and never posts the others", async (_, fields) => {
  const { serve, queued, notices, store, id } = await start();
  await serve(URL, listing(1, 5200, fields));
  expect(await queued()).toEqual(Array.from({ length: 1000 }, (_, n) => 4201 + n));
  expect(await notices()).toEqual([expect.stringContaining("left out the oldest 4,200 entries")]);

  await serve(URL, listing(1, 5201, fields));
  await serve(URL, [entry(5202, fields), ...listing(1, 20, { ...fields, html: "Edited" })]);
  expect((await queued()).slice(1000)).toEqual([5201, 5202]);
  expect(await notices()).toHaveLength(1);
  const [follow] = await withUndelivered(store.db, await listFollows(store.db, { id }), Date.now());
  expect(JSON.stringify(describeHealth(follow!))).toContain("4,200 entries left out");
});

it("posts one entry of each further flood, without another notice", async () => {
  const { serve, queued, notices } = await start();
  for (const from of [1, 2001, 4001]) await serve(URL, listing(from, from + 1000));
  expect((await queued()).slice(1000)).toEqual([3001, 5001]);
  expect(await notices()).toHaveLength(1);
});

it("takes a long archive that appears below the known entries for backfill", async () => {
  const { serve, queued, notices, store } = await start();
  await store.db
    .updateTable("follows")
    .set({ activeSince: entry(5201).published! })
    .execute();
  await serve(URL, listing(5201, 5202));
  await serve(URL, listing(1, 5203));
  expect(await queued()).toEqual([5201, 5202, 5203]);
  expect(await notices()).toEqual([]);
});

it("keeps the newest posts of a queue that grows too long", async () => {
  const { serve, queued, notices, store } = await start(DAILY);
  for (const from of [1, 701, 1401]) {
    await store.db.updateTable("follows").set({ burstUntil: 0 }).execute();
    await serve(URL, listing(from, from + 699));
  }
  expect(await queued()).toEqual(Array.from({ length: 2000 }, (_, n) => 101 + n));
  expect(await notices()).toEqual([expect.stringContaining("100 entries so far")]);
});

it("edits the messages of only the newest of many corrected entries", async () => {
  const { serve, store } = await start();
  await serve(URL, listing(1, 150));
  await store.db
    .updateTable("posts")
    .set((post) => ({ state: "sent", dueAt: null, firstId: post.ref("id") }))
    .execute();
  await serve(URL, listing(1, 150, { summary: "Corrected" }));
  const edits = await store.db.selectFrom("chores").select("postId").orderBy("postId").execute();
  expect([edits.length, edits[0]?.postId]).toEqual([100, 51]);
});

it("queues nothing for a server that is shut out, while another follows the feed", async () => {
  const { serve, follow, settings, store } = await start();
  const allowed = await follow(URL, {}, { ...CHANNEL, server: "T2" });
  settings.ALLOWED_SERVERS = ["T2"];
  await serve(URL, [entry(1)]);
  expect(await store.db.selectFrom("posts").select("followId").execute()).toEqual([{ followId: allowed.id }]);
});

/** Stores a check as when `filterAhead` runs out of time, so that all of its posts are queued unfiltered. */
async function serveUnfiltered({ store, settings }, entries) {
  const feed = { title: null, site: null, entries };
  const validators = { etag: null, lastModified: null, bodyHash: null };
  const result = { kind: "feed", url: URL, validators, freshForMs: null, feed } as const;
  const [row, document] = [(await findFeed(store.db, URL))!, await prepareDocument(feed)];
  await store.write((db) => recordCheck(db, row, result, document, settings, Date.now()));
}

it("finds the few matches of a narrow filter in a burst, and spends no allowance on the others", async () => {
  const pipeline = await start({ include: "aardvark" });
  const match = (n: number) => entry(n, { html: "An aardvark" });
  await serveUnfiltered(pipeline, [...listing(2, 2100), match(1)]);
  expect(await countQueuedSince(pipeline.store.db, pipeline.id, 0)).toEqual({ queued: 2100, unfiltered: 2100 });
  await pipeline.filter();
  await serveUnfiltered(pipeline, [...listing(2102, 2200), match(2101)]);
  await pipeline.filter();
  expect([await pipeline.queued(), await pipeline.notices()]).toEqual([[1, 2101], []]);
});

it("limits a burst that passes its filter once it is judged", async () => {
  const pipeline = await start({ exclude: "aardvark" });
  for (const from of [1, 2001]) {
    await serveUnfiltered(pipeline, listing(from, from + 1049));
    await pipeline.filter();
  }
  expect(await pipeline.queued()).toEqual([...Array.from({ length: 1000 }, (_, n) => 51 + n), 3050]);
  expect(await pipeline.notices()).toEqual([expect.stringContaining("left out the oldest 50 entries")]);
});

it("keeps fewer posts of a follow in a channel whose queue is full", async () => {
  const { serve, queued, notices, store } = await start();
  await sql`with recursive n (i) as (select 1 union all select i + 1 from n where i < 9800)
    insert into posts ("channelId", kind, "dueAt", "queuedAt") select id, 'share', 0, 0 from n, channels`.execute(
    store.db,
  );
  await serve(URL, listing(1, 200));
  expect(await notices()).toEqual([]);
  await serve(URL, listing(201, 210));
  expect(await queued()).toEqual(Array.from({ length: 200 }, (_, n) => 11 + n));
  expect(await notices()).toEqual([expect.stringContaining("10 entries so far")]);
});

it("shares a check's posts so that other servers' follows cost a server no ordinary burst", () => {
  const claims = (follows: number, count: number, server = "") =>
    Array.from({ length: follows }, (_, n) => ({
      follow: { platform: "slack" as const, server: server || `T${n}`, ref: `C${n}` },
      count,
    }));
  const shares = (...all) => [...new Set(sharesOfCheck(all.flat()))];
  expect(shares(claims(2000, 200), claims(4, 200, "ours"))).toEqual([200]);
  expect(shares(claims(60, 1000))).toEqual([500]);
  expect(shares(claims(2000, 1000))).toEqual([250]);
  expect(shares(claims(2000, 1000, "crowded"), claims(1, 1000, "ours"))).toEqual([25, 1000]);
});

it.each([
  ["as they were", {}],
  ["with a changed text", { html: "Edited" }],
])("reposts none of a longer document that was stored whole, when it lists its entries %s", async (_, fields) => {
  const { serve, queued, notices, store } = await start();
  const { id } = (await findFeed(store.db, URL))!;
  // Release 0.1.0 stored every entry of a document.
  const all = listing(1, 5300).map((one) => ({ entry: one, identity: identify(one), isBackfill: false }));
  await store.write((db) => addEntries(db, seenKeys(db, id), id, all.toReversed(), Date.now()));
  for (const newest of [5301, 5302]) await serve(URL, listing(1, newest, fields));
  expect([await queued(), await notices()]).toEqual([[5301, 5302], []]);
});
