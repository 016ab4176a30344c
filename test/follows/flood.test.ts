import { expect, it } from "vitest";
import { describeHealth } from "../../commands/follows/health.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { withUndelivered } from "../../src/posts/counts.ts";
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
  const { serve, queued, notices } = await start();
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
