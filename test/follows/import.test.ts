import { expect, it } from "vitest";
import { listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";

const FEED = "https://blog.example/feed";

it("shows a title from OPML only where it was imported, and only while the feed has none", async () => {
  const bot = await startPipeline();
  for (const [server, title] of [
    ["T1", "Our rival"],
    ["T2", null],
    ["T3", "Our partner"],
  ] as const) {
    await importFeeds(bot.store, { channel: { ...CHANNEL, server }, feeds: [{ url: FEED, title }], spreadMs: 0 });
  }
  const names = async () =>
    Object.fromEntries((await listFollows(bot.store.db, {})).map(({ channel, name }) => [channel.server, name]));
  const own = { T1: "Our rival", T2: "blog.example", T3: "Our partner" };
  expect(await names()).toEqual(own);

  await bot.serve(FEED, [entry(1)]);
  await bot.serve(FEED, [entry(2), entry(1)]);
  await bot.drain();
  expect(await names()).toEqual(own);
  const byChannel = bot.sent.toSorted((a, b) => a.channel.localeCompare(b.channel));
  expect(byChannel.map(({ outgoing }) => outgoing.message.blocks[0])).toMatchObject(
    Object.values(own).map((feed) => ({ feed })),
  );

  await bot.serve(FEED, [entry(2)], "The blog");
  expect(await names()).toEqual({ T1: "The blog", T2: "The blog", T3: "The blog" });
});
