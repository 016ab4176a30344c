import { expect, it } from "vitest";
import { prepareDocument } from "../../src/feeds/entries/record.ts";
import { findFeed } from "../../src/feeds/feeds.ts";
import { setPaused } from "../../src/follows/change.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { recordCheck } from "../../src/polling/record-check.ts";
import type { Entry } from "../../src/sources/feed.ts";
import type { CheckResult } from "../../src/sources/fetcher.ts";
import { DAY, MINUTE } from "../../src/time.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";

const INTERVALS = { POLL_INTERVAL: MINUTE, POLL_INTERVAL_MAX: MINUTE };
const [OLD, NEW, THIRD] = ["https://old.example/", "https://new.example/", "https://third.example/"];

/** One channel that follows these feeds. */
async function following(...urls: string[]) {
  const { store, drain, titles } = await startPipeline();
  await importFeeds(store, {
    channel: CHANNEL,
    feeds: urls.map((url) => ({ url, title: null })),
    spreadMs: 0,
  });
  let now = Date.now();
  async function check(url: string, result: CheckResult) {
    const feed = (await findFeed(store.db, url))!;
    const document = result.kind === "feed" ? await prepareDocument(result.feed) : null;
    await store.write((db) => recordCheck(db, feed, result, document, INTERVALS, now));
  }
  const due = () => store.db.selectFrom("posts").where("dueAt", "=", 0).orderBy("posts.id");
  return {
    serve(url: string, entries: Entry[], movedTo = url) {
      const validators = { etag: null, lastModified: null, bodyHash: null };
      const feed = { title: null, site: null, entries };
      return check(url, { kind: "feed", url: movedTo, validators, freshForMs: null, feed });
    },
    fail: (url: string) => check(url, { kind: "failed", cause: "network", message: "Not found." }),
    async pause(url: string) {
      const [follow] = await listFollows(store.db, { feedId: (await findFeed(store.db, url))!.id });
      await store.write((db) => setPaused(db, follow!.id, true, now));
    },
    wait(days: number) {
      now += days * DAY;
    },
    follows: async () => (await listFollows(store.db, {})).map(({ feed, paused }) => [feed.url, paused]),
    titles: () => drain().then(() => titles().flat()),
    notices: () => due().select("lead").where("kind", "=", "notice").execute(),
  };
}

it("repeats nothing when a stale feed starts to redirect to one that the channel also follows", async () => {
  const channel = await following(OLD, NEW);
  await channel.serve(OLD, [entry(1)]);
  await channel.serve(NEW, [entry(2), entry(1)]);
  await channel.serve(NEW, [entry(3), entry(2), entry(1)]);
  channel.wait(10);
  await channel.serve(OLD, [entry(4, { link: null }), entry(3), entry(2), entry(1)], NEW);
  expect([await channel.titles(), await channel.follows()]).toEqual([["Title 3", "Title 4"], [[NEW, 0]]]);
});

it("goes on posting when a feed moves to one that is paused in its channel", async () => {
  const channel = await following(OLD, NEW);
  for (const url of [OLD, NEW]) await channel.serve(url, [entry(1)]);
  await channel.serve(NEW, [entry(2), entry(1)]);
  await channel.pause(NEW);
  await channel.serve(OLD, [entry(3), entry(2), entry(1)], NEW);
  expect([await channel.titles(), await channel.follows()]).toEqual([["Title 2", "Title 3"], [[NEW, 0]]]);
});

it("loses nothing when a feed moves to one that was imported and not yet read", async () => {
  const channel = await following(OLD, NEW);
  await channel.serve(OLD, [entry(1)]);
  await channel.serve(OLD, [entry(2), entry(1)], NEW);
  expect([await channel.titles(), await channel.follows()]).toEqual([["Title 2"], [[NEW, 0]]]);
});

it("reports each of three feeds that have all been dead for a day", async () => {
  const channel = await following(OLD, NEW, THIRD);
  for (const _ of [1, 2]) {
    for (const url of [OLD, NEW, THIRD]) await channel.fail(url);
    channel.wait(1);
  }
  expect(await channel.notices()).toHaveLength(3);
});
