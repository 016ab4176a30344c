import { describe, expect, it } from "vitest";
import { cardEmbed } from "../../adapters/discord/render/card.ts";
import { renderCard } from "../../adapters/slack/render/card.ts";
import { articleOfEntry } from "../../src/articles/article.ts";
import type { Card } from "../../src/chat/message.ts";
import type { FollowOptions } from "../../src/options/options.ts";
import type { Entry } from "../../src/sources/feed.ts";
import { entry } from "../feeds/entry.ts";
import { startPipeline } from "../pipeline.ts";

async function post(fields: Partial<Entry>, options: FollowOptions = {}, url = "https://kiln.example/feed") {
  const { follow, serve, drain, sent, store } = await startPipeline();
  await follow(url, options);
  await serve(url, [{ ...entry(1), ...fields }]);
  await drain();
  const { outgoing } = sent[0]!;
  const card = outgoing.message.blocks.find(({ kind }) => kind === "card") as Card;
  return { card, json: JSON.stringify(outgoing), store };
}

it.each([
  ["The kiln is co…", null],
  ["The kiln is cold again today, so the glazing class", null],
  ["The kiln is cold again tod", null],
  ["The kiln", "The kiln"],
])("shows the title %s as %s above a text that begins with it", async (title, shown) => {
  const { card } = await post({ title, summary: "The kiln is cold again today, so the glazing class is off." });
  expect(card.title).toBe(shown);
});

it("shows an aggregator's second link in a compact post, and in the card of each platform", async () => {
  const commentsUrl = "https://links.example/s/1";
  expect((await post({ commentsUrl }, { style: "compact" })).json).toContain(commentsUrl);
  const { card } = await post({ commentsUrl });
  expect(cardEmbed(card).description).toContain(`[Comments](<${commentsUrl}>)`);
  expect(JSON.stringify(renderCard(card, { commandPrefix: "", pings: [] }))).toContain(`<${commentsUrl}|Comments>`);
});

it("stores a sensitive picture, and keeps it out of the post, the link's preview and a save", async () => {
  const fields = { image: "https://kiln.example/burn.jpg", sensitive: true };
  const { json, store } = await post(fields);
  expect(json).not.toContain("burn.jpg");
  const stored = await store.db.selectFrom("entries").selectAll().executeTakeFirstOrThrow();
  expect(stored).toMatchObject({ image: fields.image, sensitive: 1 });
  expect((await articleOfEntry(store.db, stored.id))?.image).toBeNull();
  expect((await post(fields, { style: "link" })).json).toContain('"preview":false');
});

describe("a feed's key", () => {
  const KEY = "u7Hq2LmZ90xTb4Rk8Wc1";

  it.each([
    `https://kiln.example/feed?token=${KEY}`,
    `https://kiln.example/${KEY}/feed`,
    `https://mo:${KEY}@kiln.example/feed`,
  ])("in %s reaches no part of a post", async (url) => {
    const fields = {
      link: `https://kiln.example/get?id=4&pk=%75${KEY.slice(1)}`,
      title: `For ${KEY}`,
      summary: `Open https://kiln.example/?k=${KEY.slice(0, 15)}…`,
      image: `https://kiln.example/${KEY}/a.jpg`,
      audio: { url: `https://cdn.example/?u=${encodeURIComponent(`https://kiln.example/?t=${KEY}`)}`, seconds: 1 },
      commentsUrl: `https://links.example/${KEY}`,
    };
    const { card, json } = await post(fields, {}, url);
    expect(json).not.toContain(KEY.slice(1, 12));
    expect(card).toMatchObject({ url: "https://kiln.example/get?id=4", title: "For …", image: null, audio: null });
  });

  it("is still removed after the follow has moved to an address without it", async () => {
    const { follow, serve, drain, sent, store } = await startPipeline();
    const former = await follow(`https://kiln.example/old?token=${KEY}`);
    const { id: followId } = await follow("https://kiln.example/new");
    await store.db.insertInto("formerFeeds").values({ followId, feedId: former.feedId, movedAt: 0 }).execute();
    await serve("https://kiln.example/new", [entry(1, { link: `https://kiln.example/get?t=${KEY}` })]);
    await drain();
    expect(JSON.stringify(sent)).toContain('"url":"https://kiln.example/get"');
  });

  it("that is a plain word is taken from parameters only", async () => {
    const fields = { title: "On stoneware", link: "https://kiln.example/stoneware?k=stoneware" };
    const { card } = await post(fields, {}, "https://kiln.example/feed?key=stoneware");
    expect(card).toMatchObject({ title: "On stoneware", url: "https://kiln.example/stoneware" });
  });
});
