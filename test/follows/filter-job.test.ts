import { expect, it } from "vitest";
import { changeOptions } from "../../src/follows/change.ts";
import { MAX_FILTER_MS } from "../../src/follows/filtering/filter-job.ts";
import { previewFilter } from "../../src/follows/filtering/filter-preview.ts";
import { filterInputOf } from "../../src/options/filter/input.ts";
import { isCostly, judgeOnEventLoop } from "../../src/options/filter/judge.ts";
import { rulesOf } from "../../src/options/filter/rules.ts";
import { termList } from "../../src/options/kinds.ts";
import type { FollowOptions } from "../../src/options/options.ts";
import type { Entry } from "../../src/sources/feed.ts";
import { slowText } from "../options/slow-text.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const FEED = "https://example.com/feed";
/** Release 0.1.0 accepted these. They match where a # stands 401 or 402 characters after a letter from a to m. */
const COSTLY = "/[a-m].{400}[#%]/, /[a-m].{401}[#%]/";
const MATCH = `a${"z".repeat(400)}#`;

/** Characters of text that take `COSTLY` far longer than a turn on the event loop may last. */
const LONG = 9000;
/** Enough for a filter that is known to be costly to stay so. */
const SHORT = 800;

const entry = (n: number, ending = "", length = SHORT): Entry => ({
  id: `guid-${n}`,
  rawHash: `raw-${n}`,
  title: `Title ${n}`,
  link: `https://example.com/${n}`,
  html: `${slowText(length, n)} ${ending}`,
  published: Date.now() + n * 1000,
  updated: null,
  summary: null,
  author: null,
  image: null,
  audio: null,
  base: null,
  categories: [],
});

/** The costly follow's posts of entries 1 to 3 are unfiltered, and only entry 2 matches `COSTLY`. */
async function withUnfiltered(options: FollowOptions = { exclude: COSTLY }, length = SHORT) {
  const pipeline = await startPipeline();
  const follow = await pipeline.follow(FEED, options);
  await pipeline.follow(FEED, {}, { ...CHANNEL, id: "C2" });
  const filter = { feedId: follow.feedId, rules: rulesOf(options) };
  while (length === SHORT && !isCostly(filter)) await judgeOnEventLoop(filter, [filterInputOf(entry(0, "", LONG))]);
  await pipeline.serve(FEED, [entry(3, "", length), entry(2, MATCH, length), entry(1, "", length)]);
  const titlesIn = async (id: string) => {
    await pipeline.drain();
    return pipeline.titles().filter((_, i) => pipeline.sent[i]!.channel.endsWith(id));
  };
  return { ...pipeline, costly: follow, titlesIn };
}

it("posts in other channels before a costly filter has run, which then matches as in 0.1.0", async () => {
  const { titlesIn, filter } = await withUnfiltered({ exclude: COSTLY }, LONG);
  expect(await titlesIn("C2")).toEqual([["Title 1"], ["Title 2"], ["Title 3"]]);
  expect(await titlesIn("C1")).toEqual([]);
  await filter();
  expect(await titlesIn("C1")).toEqual([["Title 1"], ["Title 3"]]);
});

it("keeps the order of a channel's posts", async () => {
  const { titlesIn, filter, follow, serve } = await withUnfiltered({ include: COSTLY });
  await follow(`${FEED}2`);
  await serve(`${FEED}2`, [entry(4)]);
  expect(await titlesIn("C1")).toEqual([]);
  await filter();
  expect(await titlesIn("C1")).toEqual([["Title 2"], ["Title 4"]]);
});

it("holds a digest back until all of its entries are judged", async () => {
  const { titlesIn, filter, digestTime } = await withUnfiltered({ ...DAILY, exclude: COSTLY });
  await digestTime();
  await filter(1);
  expect(await titlesIn("C1")).toEqual([]);
  await filter();
  expect(await titlesIn("C1")).toEqual([["Title 1", "Title 3"]]);
});

it("pings for what a costly mention-for matches", async () => {
  const mentions = [{ kind: "role", id: "1", name: "ops" } as const];
  const { store, filter, costly } = await withUnfiltered({ mentions, mentionFor: COSTLY });
  await filter();
  const posts = store.db.selectFrom("posts").select("ping").where("followId", "=", costly.id).orderBy("id");
  expect((await posts.execute()).map(({ ping }) => ping)).toEqual([0, 1, 0]);
});

it("judges by the new filter when it changes during a turn", async () => {
  const { titlesIn, filter, store, costly } = await withUnfiltered();
  const filtering = filter();
  await new Promise(setImmediate);
  await store.write((db) => changeOptions(db, costly.id, { exclude: "title=1" }, Date.now()));
  await filtering;
  expect(await titlesIn("C1")).toEqual([["Title 2"], ["Title 3"]]);
});

it("still filters the posts that an Undo brings back", async () => {
  const { titlesIn, filter, unfollow, undo, costly } = await withUnfiltered({ include: COSTLY });
  await undo(await unfollow(costly));
  await filter();
  expect(await titlesIn("C1")).toEqual([["Title 2"]]);
});

it("tells the channel how many entries were left out when the filter's time is used up", async () => {
  const { titlesIn, filter, store, sent } = await withUnfiltered();
  const unfiltered = store.db.updateTable("posts").where("filterMs", "is not", null);
  await unfiltered.set({ filterMs: MAX_FILTER_MS - 1 }).execute();
  await filter();
  expect(await titlesIn("C1")).toEqual([["Title 1"], []]);
  expect(JSON.stringify(sent)).toContain("I left out 2 new entries of ");
});

it("ends a preview when its time is up", async () => {
  const { store, costly } = await withUnfiltered();
  const preview = await previewFilter(store.db, costly.feedId, { exclude: COSTLY }, { ms: 1 });
  // A worker thread that is already running can judge the first entry before the timer fires.
  expect(preview.entries.length).toBeLessThan(2);
  expect(preview.timedOut).toBe(true);
});

it("lets a list keep a pattern that is too large to be typed", async () => {
  const typed = `${COSTLY}, rust`;
  expect(await termList.parse(typed, { current: COSTLY } as never)).toEqual({ value: typed });
  expect(await termList.parse(typed, { current: "rust" } as never)).toHaveProperty("error");
});
