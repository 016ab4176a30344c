import { expect, it } from "vitest";
import { describeHealth } from "../../../commands/follows/health.ts";
import { listFollows } from "../../../src/follows/follows.ts";
import { trimJob } from "../../../src/maintenance/trim-job.ts";
import { withUndelivered } from "../../../src/posts/counts.ts";
import { CHANNEL, startPipeline } from "../../pipeline.ts";
import { entry } from "../entry.ts";

const [URL, SHARED] = ["https://blog.example/feed", "https://shared.example/feed"];
const listing = (from: number, to: number, bytes: number) =>
  Array.from({ length: to - from + 1 }, (_, n) => entry(to - n, { html: "x".repeat(bytes), summary: "Summary" }));

async function start(limits: object) {
  const pipeline = await startPipeline();
  Object.assign(pipeline.settings, limits);
  const { db } = pipeline.store;
  return {
    ...pipeline,
    trim: () => trimJob(pipeline).run("trim", new AbortController().signal),
    count: async (table: "posts" | "entries") => (await db.selectFrom(table).select("id").execute()).length,
    async withText(feedId: number) {
      const entries = db.selectFrom("entries").innerJoin("bodies", "entryId", "id").where("feedId", "=", feedId);
      return (await entries.select("title").orderBy("id").execute()).map(({ title }) => Number(title!.split(" ")[1]));
    },
    async health(id: number) {
      const [follow] = await withUndelivered(db, await listFollows(db, { id }), Date.now());
      return JSON.stringify(describeHealth(follow!));
    },
  };
}

it("drops the oldest text of a feed over its limit, and posts each entry once", async () => {
  const { follow, serve, trim, withText, count, health } = await start({ MAX_STORED_MB_PER_FEED: 1 });
  const { id, feedId } = await follow(URL);
  for (const from of [1, 5]) await serve(URL, listing(from, from + 3, 100_000));
  await trim();
  expect(await health(id)).not.toContain("storage");
  await serve(URL, listing(9, 12, 100_000));
  await trim();
  expect(await withText(feedId)).toEqual([6, 7, 8, 9, 10, 11, 12]);
  expect(await health(id)).toContain("this feed's storage is full");
  await serve(URL, listing(1, 13, 100_000));
  expect(await count("posts")).toBe(13);
});

it("stores the text of only the newest entries of a large document", async () => {
  const { follow, serve, withText, count } = await start({ MAX_STORED_MB_PER_FEED: 1 });
  const { feedId } = await follow(URL);
  await serve(URL, listing(1, 10, 200_000));
  expect([await withText(feedId), await count("posts")]).toEqual([[9, 10], 10]);
});

it("deletes unposted entries next, and does not take them for new afterwards", async () => {
  const { follow, serve, trim, count } = await start({ MAX_STORED_MB_PER_FEED: 1 });
  await follow(URL);
  await serve(URL, listing(1, 3000, 10));
  await trim();
  expect(await count("entries")).toBeLessThan(1500);
  await serve(URL, [entry(3001), ...listing(1, 5, 10)]);
  // The burst, the notice of what it left out, and the new entry.
  expect(await count("posts")).toBe(1000 + 1 + 1);
});

it("trims the feeds of a server over its limit, but not one that another server has room for", async () => {
  const { follow, serve, trim, withText, health } = await start({ MAX_STORED_MB_PER_SERVER: 1 });
  const own = await follow(URL);
  await follow(SHARED);
  const other = await follow(SHARED, {}, { ...CHANNEL, server: "T2" });
  for (const url of [URL, SHARED]) await serve(url, listing(1, 8, 100_000));
  await trim();
  expect([await withText(own.feedId), (await withText(other.feedId)).length]).toEqual([[6, 7, 8], 8]);
  expect(await health(own.id)).toContain("this workspace's storage is full");
  expect(await health(other.id)).not.toContain("storage");
});
