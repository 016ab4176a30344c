import { describe, expect, it } from "vitest";
import type { SendResult } from "../../src/chat/platform.ts";
import type { FollowSnapshot } from "../../src/follows/undo.ts";
import { entry } from "../feeds/entry.ts";
import { DAILY, startPipeline } from "../pipeline.ts";

const FEED = "https://blog.example/feed";

const FAILURES: SendResult[] = [
  { kind: "retry", afterMs: 0 },
  { kind: "refused", reason: "Too long." },
  { kind: "unknown", reason: "It timed out." },
];

async function withQueuedEntry(options = {}) {
  const bot = await startPipeline();
  const follow = await bot.follow(FEED, options);
  await bot.serve(FEED, [entry(1)]);
  return { ...bot, follow };
}

describe.each(FAILURES)("a send that ends as $kind", (failure) => {
  it("waits for the resume if its follow was paused meanwhile", async () => {
    const bot = await withQueuedEntry();
    await bot.drain(() => bot.pause(bot.follow).then(() => failure));
    await bot.drain();
    expect(bot.titles()).toEqual([]);
    await bot.pause(bot.follow, false);
    await bot.drain();
    expect(bot.titles()).toEqual([["Title 1"]]);
  });

  it("is dropped if its follow was removed meanwhile, and comes back with Undo under its name", async () => {
    const bot = await withQueuedEntry({ name: "My name" });
    let snapshot: FollowSnapshot;
    await bot.drain(async () => {
      snapshot = await bot.unfollow(bot.follow);
      return failure;
    });
    await bot.drain();
    expect(bot.titles()).toEqual([]);
    await bot.undo(snapshot!);
    await bot.drain();
    expect(bot.titles()).toEqual([["Title 1"]]);
    expect(JSON.stringify(bot.sent)).toContain("My name");
  });
});

it.each([
  { kind: "retry", afterMs: 0 },
  { kind: "sent", messageId: "m" },
] as SendResult[])("posts once when an unfollow is undone during a send that ends as $kind", async (result) => {
  const bot = await withQueuedEntry();
  await bot.drain(async () => bot.undo(await bot.unfollow(bot.follow)).then(() => result));
  await bot.drain();
  expect(bot.titles()).toEqual([["Title 1"]]);
});

it("holds a digest while HTTP 410 keeps its follow paused", async () => {
  const bot = await withQueuedEntry(DAILY);
  await bot.check(FEED, { kind: "failed", cause: "gone", message: "Gone." });
  await bot.digestTime();
  await bot.drain();
  expect(bot.sent.map(({ outgoing }) => outgoing.title)).toEqual([expect.stringContaining("is paused")]);
  await bot.pause(bot.follow, false);
  await bot.digestTime();
  await bot.drain();
  expect(bot.titles().flat()).toEqual(["Title 1"]);
});
