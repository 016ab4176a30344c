import { expect, it } from "vitest";
import { articleOfEntry } from "../../src/articles/article.ts";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { findFeed } from "../../src/feeds/feeds.ts";
import { pruneFeeds } from "../../src/feeds/prune.ts";
import { inChannel, listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { findFollowByUrl, followFeed } from "../../src/follows/use-cases/follow.ts";
import { recordCheck } from "../../src/polling/record-check.ts";
import { findItem } from "../../src/reading/items.ts";
import { readPage } from "../../src/reading/stream/stream.ts";
import { DAY } from "../../src/time.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const [OLD, NEW] = ["https://old.example/", "https://new.example/"];
const PRIVATE = "https://old.example/?token=hunter2hunter2";
const OTHER = { ...CHANNEL, server: "T2", id: "C2" };

const documentAt = (url: string, numbers: number[], bodyHash: string | null = null) => ({
  kind: "feed" as const,
  url,
  validators: { etag: null, lastModified: null, bodyHash },
  freshForMs: null,
  feed: { title: url === NEW ? "New" : "Old", site: null, entries: numbers.map((n) => entry(n)) },
});

async function start() {
  const pipeline = await startPipeline();
  const { store, settings } = pipeline;
  const follows = (channel = CHANNEL) => listFollows(store.db, inChannel(channel));
  return {
    ...pipeline,
    db: store.db,
    follows,
    urls: async (channel = CHANNEL) => (await follows(channel)).map(({ feed }) => feed.url),
    list: (url: string, numbers: number[], movedTo = url) => pipeline.check(url, documentAt(movedTo, numbers)),
    import: (url: string, channel = CHANNEL) =>
      importFeeds(store, { channel, feeds: [{ url, title: null }], spreadMs: 0 }),
    command(url: string, numbers: number[], channel = CHANNEL) {
      const request = { channel, by: { ...channel, id: "U1" }, fetched: documentAt(url, numbers), options: {} };
      return followFeed({ store, settings, jobs: { wake() {} } } as never, request, { name: "Ann" } as never);
    },
    async posted({ id } = CHANNEL) {
      await pipeline.drain();
      const titles = pipeline.titles().filter((_, i) => pipeline.sent[i]!.channel.endsWith(id));
      return titles.flat().map((title) => Number(title.slice(6)));
    },
    async read(channel = CHANNEL) {
      const access = { personId: 1, channels: [{ follows: await follows(channel) }] };
      const page = await readPage(store, access as never, { kind: "everything" }, "");
      return page!.items.map(({ article }) => Number(article.title!.slice(6))).sort();
    },
  };
}

it.each(["not stored", "without a baseline", "followed"])(
  "lets a stranger's feed say nothing for a real feed that is %s",
  async (state) => {
    const bot = await start();
    if (state === "without a baseline") await bot.import(NEW, OTHER);
    if (state === "followed") await bot.command(NEW, [1], OTHER);
    await bot.follow(OLD);
    await bot.list(OLD, [8, 9]);
    await bot.posted();
    await bot.list(OLD, [1], NEW);
    await bot.import(NEW, OTHER);
    expect([await bot.read(OTHER), await bot.read()]).toEqual([[1], [1, 8, 9]]);
    expect(await findItem(bot.db, 1, await bot.follows(OTHER), state === "followed" ? "e2" : "e1")).toBeNull();
    expect(await findFollowByUrl(bot.db, OTHER, OLD)).toBeUndefined();
    await bot.list(NEW, [9, 1]);
    expect((await bot.posted(OTHER)).filter((n) => n !== 1)).toEqual([9]);
    expect((await bot.follows(OTHER))[0]).toMatchObject({ name: "New", formerUrls: [] });
  },
);

it("repeats and loses nothing in an honest move, and keeps the reader's history through pruning and Undo", async () => {
  const bot = await start();
  await bot.command(OLD, [3, 2, 1]);
  await bot.list(OLD, [4, 3], NEW);
  await bot.list(NEW, [5, 4, 3, 2]);
  expect(await bot.posted()).toEqual([3, 4, 5]);
  await bot.undo(await bot.unfollow((await bot.follows())[0]!));
  await pruneFeeds(bot.store, Date.now() + 30 * DAY);
  expect([await bot.urls(), await bot.read()]).toEqual([[NEW], [1, 2, 3, 4, 5]]);
  expect(await findFeed(bot.db, OLD)).toMatchObject({ nextCheckAt: null });
  expect((await bot.follows())[0]!.formerUrls).toEqual([OLD]);
  expect(await bot.import(OLD)).toMatchObject({ added: 0, present: 1 });
});

it("shows a moved follow nothing that its former feed lists later", async () => {
  const bot = await start();
  await bot.follow(OLD);
  await bot.list(OLD, [1], NEW);
  await bot.command(OLD, [7], OTHER);
  await bot.db
    .updateTable("entries")
    .set({ seenAt: Date.now() + 1 })
    .where("title", "=", "Title 7")
    .execute();
  expect(await bot.read()).toEqual([1]);
});

it.each([
  [NEW, PRIVATE],
  [PRIVATE, NEW],
])("does not lead an import of %s to %s, which it once redirected to", async (from, to) => {
  const bot = await start();
  await bot.follow(from);
  await bot.list(from, [1], to);
  await bot.import(from, OTHER);
  expect([await bot.urls(), await bot.urls(OTHER)]).toEqual([[to], [from]]);
});

it("does not lead an import to a feed by the former URL that 0.1.0 stored", async () => {
  const bot = await start();
  await bot.follow(PRIVATE);
  await bot.db.updateTable("feeds").set({ formerUrl: NEW }).execute();
  await bot.import(NEW, OTHER);
  expect([await bot.urls(OTHER), (await bot.import(NEW)).present]).toEqual([[NEW], 1]);
});

it("counts a former feed's key as a secret for its own follow only", async () => {
  const bot = await start();
  const [own, other] = [await bot.follow(PRIVATE), await bot.follow(NEW, {}, OTHER)];
  await bot.list(PRIVATE, [1], NEW);
  expect((await articleOfEntry(bot.db, 2, own.id))!.secrets).toContain("hunter2hunter2");
  expect((await articleOfEntry(bot.db, 2, other.id))!.secrets).toBeNull();
});

it("catches up a follow that is restored after its feed has moved", async () => {
  const bot = await start();
  await bot.follow(OLD, {}, OTHER);
  const snapshot = await bot.unfollow(await bot.follow(OLD));
  await bot.list(OLD, [1], NEW);
  await bot.undo(snapshot);
  await bot.list(OLD, [2, 1], NEW);
  expect([await bot.urls(), await bot.posted()]).toEqual([[NEW], [2]]);
});

it("keeps the news and options of a follow when the new URL is followed just before the move", async () => {
  const bot = await start();
  await bot.follow(OLD, { name: "Mine" });
  await bot.db.updateTable("feeds").set({ checkedAt: 1 }).execute();
  await bot.command(NEW, [2, 1]);
  await bot.list(OLD, [2, 1], NEW);
  expect(await bot.posted()).toEqual([2, 1]);
  expect(await bot.follows()).toMatchObject([{ name: "Mine", feed: { url: NEW } }]);
});

it.each([
  ["the new feed, which is now paused", NEW],
  ["the old feed, while the new one was failing", OLD],
])("does not repeat what was posted five days ago from %s", async (_, ahead) => {
  const bot = await start();
  const target = await bot.follow(NEW);
  await bot.follow(OLD);
  await bot.list(ahead, [1]);
  await bot.posted();
  await bot.db
    .updateTable("posts")
    .set({ queuedAt: Date.now() - 5 * DAY })
    .execute();
  if (ahead === NEW) await bot.pause(target);
  await bot.list(OLD, [2, 1], NEW);
  expect(await bot.posted()).toEqual([1, 2]);
});

it("fetches again when the new feed found news while the old one was being fetched", async () => {
  const bot = await start();
  await bot.follow(OLD);
  await bot.follow(NEW, {}, OTHER);
  await bot.db.updateTable("feeds").set({ nextCheckAt: 1 }).execute();
  const [before, outdated] = [(await findFeed(bot.db, OLD))!, documentAt(NEW, [1], "a")];
  await bot.check(NEW, documentAt(NEW, [2, 1], "b"));
  const document = await prepareDocument(outdated.feed);
  await bot.store.write((db) => recordCheck(db, before, outdated, document, bot.settings, Date.now()));
  await bot.check(OLD, documentAt(NEW, [2, 1], "b"));
  expect([await bot.urls(), await bot.posted()]).toEqual([[NEW], [1, 2]]);
});

it("stops storing new URLs for a feed that moves at every check, and still posts it", async () => {
  const bot = await start();
  await bot.follow(OLD);
  for (const n of [1, 2, 3, 4, 5]) await bot.list((await bot.urls())[0]!, [n], `${NEW}${n}`);
  expect([await bot.urls(), await bot.posted()]).toEqual([[`${NEW}3`], [1, 2, 3, 4, 5]]);
});

it("posts an article although another server was sent a stranger's copy of it", async () => {
  const bot = await start();
  await bot.follow(OLD);
  await bot.follow(NEW, DAILY, OTHER);
  for (const url of [NEW, OLD]) await bot.list(url, [1]);
  expect(await bot.posted()).toEqual([1]);
  await bot.digestTime();
  expect(await bot.posted(OTHER)).toEqual([1]);
});
