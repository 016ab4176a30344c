import { describe, expect, it } from "vitest";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const [A, B] = ["https://a.example/feed", "https://b.example/feed"];

async function twoFeeds(first = {}, second = {}) {
  const bot = await startPipeline();
  return { ...bot, a: await bot.follow(A, first), b: await bot.follow(B, second) };
}

describe("an article that two feeds of one channel carry", () => {
  it("is posted at once by the feed without a digest, and left out of the other's", async () => {
    const bot = await twoFeeds(DAILY);
    await bot.serve(A, [entry(2), entry(1)]);
    await bot.serve(B, [entry(1)]);
    await bot.drain();
    expect(bot.titles()).toEqual([["Title 1"]]);
    await bot.digestTime();
    await bot.drain();
    expect(bot.titles()).toEqual([["Title 1"], ["Title 2"]]);
  });

  it.each(["unfollow", "pause"] as const)(
    "is still posted when the feed that had it first gets an %s",
    async (stop) => {
      const bot = await twoFeeds(DAILY, DAILY);
      for (const url of [A, B]) await bot.serve(url, [entry(1)]);
      await bot[stop](bot.a);
      await bot.digestTime();
      await bot.drain();
      expect(bot.titles()).toEqual([["Title 1"]]);
    },
  );

  it("stands once in a digest that both feeds share", async () => {
    const bot = await twoFeeds(DAILY, DAILY);
    for (const url of [A, B]) await bot.serve(url, [entry(1)]);
    await bot.digestTime();
    await bot.drain();
    expect(bot.sent.map(({ outgoing }) => outgoing.title)).toEqual(["Daily digest: 1 new entry"]);
  });

  it("is posted once, whether the second copy comes before, during or after the send", async () => {
    const bot = await twoFeeds();
    for (const url of [A, B]) await bot.serve(url, [entry(1)]);
    await bot.drain();
    await bot.serve(A, [entry(2), entry(1)]);
    await bot.drain(async () => {
      await bot.serve(B, [entry(2), entry(1)]);
      return { kind: "sent", messageId: "during" };
    });
    for (const url of [A, B]) {
      await bot.serve(url, [entry(3), entry(2), entry(1)]);
      await bot.drain();
    }
    expect(bot.titles()).toEqual([["Title 1"], ["Title 2"], ["Title 3"]]);
  });

  it("does not come back with Undo once the other feed has posted it", async () => {
    const bot = await twoFeeds(DAILY);
    await bot.serve(A, [entry(1)]);
    const snapshot = await bot.unfollow(bot.a);
    await bot.serve(B, [entry(1)]);
    await bot.drain();
    await bot.undo(snapshot);
    await bot.digestTime();
    await bot.drain();
    expect(bot.titles()).toEqual([["Title 1"]]);
  });

  it("is still posted in another channel", async () => {
    const bot = await twoFeeds();
    await bot.follow(B, {}, { ...CHANNEL, id: "C2" });
    for (const url of [A, B]) {
      await bot.serve(url, [entry(1)]);
      await bot.drain();
    }
    expect(bot.sent.map(({ channel }) => channel)).toEqual(["slack:T1/C1", "slack:T1/C2"]);
  });
});
