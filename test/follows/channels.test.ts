import { describe, expect, it } from "vitest";
import { listFollows } from "../../src/follows/follows.ts";
import { moveChannel } from "../../src/follows/moves/channels.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const FEED = "https://blog.example/feed";
const NEW_ID = { ...CHANNEL, id: "C2" };

describe("a channel that follows one feed under its old id and its new one", () => {
  it.each([
    ["sent under the old id", {}, DAILY],
    ["sent under the new id", DAILY, {}],
    ["waiting under both", DAILY, DAILY],
  ])("gets an entry once that was %s", async (_, old, newer) => {
    const bot = await startPipeline();
    await bot.follow(FEED, old);
    await bot.follow(FEED, newer, NEW_ID);
    await bot.serve(FEED, [entry(1)]);
    await bot.drain();
    await bot.store.write((db) => moveChannel(db, CHANNEL, NEW_ID, Date.now()));
    await bot.digestTime();
    await bot.drain();
    expect(bot.titles()).toEqual([["Title 1"]]);
    expect((await listFollows(bot.store.db, {})).map(({ channel }) => channel)).toEqual([NEW_ID]);
  });

  it.each([
    ["new", {}, DAILY],
    ["old", DAILY, {}],
  ])(
    "does not send an entry again when its second send, under the %s id, fails after the move",
    async (_, old, newer) => {
      const bot = await startPipeline();
      await bot.follow(FEED, old);
      await bot.follow(FEED, newer, NEW_ID);
      await bot.serve(FEED, [entry(1)]);
      await bot.drain();
      await bot.digestTime();
      await bot.drain(async () => {
        await bot.store.write((db) => moveChannel(db, CHANNEL, NEW_ID, Date.now()));
        return { kind: "retry", afterMs: 0 };
      });
      await bot.drain();
      expect(bot.titles()).toEqual([["Title 1"]]);
    },
  );
});
