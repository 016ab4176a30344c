import { expect, it } from "vitest";
import { senderNote } from "../../commands/follows/health.ts";
import { matchFollows } from "../../commands/follows/match.ts";
import { findFeed } from "../../src/feeds/feeds.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { nameInPosts } from "../../src/follows/names.ts";
import { announceOutage } from "../../src/follows/notices.ts";
import { unfollow } from "../../src/follows/use-cases/unfollow.ts";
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
  expect(await names()).toEqual({ ...own, T2: "blog.example/feed" });

  await bot.serve(FEED, [entry(1)]);
  await bot.serve(FEED, [entry(2), entry(1)]);
  await bot.drain();
  expect(await names()).toEqual({ ...own, T2: "blog.example/feed" });
  const byChannel = bot.sent.toSorted((a, b) => a.channel.localeCompare(b.channel));
  expect(byChannel.map(({ outgoing }) => outgoing.message.blocks[0])).toMatchObject(
    Object.values(own).map((feed) => ({ feed })),
  );

  await bot.serve(FEED, [entry(2)], "The blog");
  expect(await names()).toEqual({ T1: "The blog", T2: "The blog", T3: "The blog" });
});

it("names feeds that never loaded by their addresses without secrets, in lists and notices", async () => {
  const bot = await startPipeline();
  const urls = [FEED, `${FEED}?token=first`, `${FEED}?token=second`];
  await importFeeds(bot.store, { channel: CHANNEL, feeds: urls.map((url) => ({ url, title: null })), spreadMs: 0 });
  const follows = await listFollows(bot.store.db, {});
  const names = ["blog.example/feed", "blog.example/feed?token=…", "blog.example/feed?token=… (2)"];
  expect(follows.map(({ name }) => name)).toEqual(names);
  expect(follows.map(nameInPosts)).toEqual(urls.map(() => "blog.example"));
  expect(matchFollows(follows, "blog.example")).toEqual({ exact: true, matches: follows });

  const feed = (await findFeed(bot.store.db, urls[1]!))!;
  await bot.store.write((db) => announceOutage(db, feed, "It is down.", {}, Date.now()));
  await bot.drain();
  expect(JSON.stringify(bot.sent)).toContain(`"text":"${names[1]}"`);
});

it("numbers a namesake alike in every look-up, and neither in a notice nor as a sender", async () => {
  const bot = await startPipeline();
  const { db } = bot.store;
  const feeds = ["first", "second"].map((token) => ({ url: `${FEED}?token=${token}`, title: null }));
  await importFeeds(bot.store, { channel: CHANNEL, feeds, spreadMs: 0 });
  const follows = await listFollows(db, {});
  for (const follow of follows) {
    expect(await listFollows(db, { id: follow.id })).toEqual([follow]);
    expect(await listFollows(db, { feedId: follow.feedId })).toEqual([follow]);
  }

  const directory: any = {
    describe: async () => null,
    checkCustomSender: async (_: unknown, { name }: { name: string }) => name,
  };
  const notes = await senderNote(directory, { ...follows[1]!, options: { sender: "feed" } });
  expect(notes).toEqual([{ kind: "note", text: "⚠️ blog.example" }]);

  const services: any = { store: bot.store, jobs: { wake() {} } };
  await unfollow(services, { account: { platform: "slack", id: "U1" } as any, name: "Ann", directory }, follows[1]!);
  await bot.drain();
  expect(JSON.stringify(bot.sent)).toContain('"text":"blog.example/feed?token=…"');
});

it("leaves imported titles that are alike unnumbered, so that typing one means both", async () => {
  const { store } = await startPipeline();
  const feeds = [FEED, "https://other.example/feed"].map((url) => ({ url, title: "News" }));
  await importFeeds(store, { channel: CHANNEL, feeds, spreadMs: 0 });
  const { matches } = matchFollows(await listFollows(store.db, {}), "news");
  expect(matches.map(({ name }) => name)).toEqual(["News", "News"]);
});
