import { expect, it } from "vitest";
import { listFollows } from "../../src/follows/follows.ts";
import type { FollowSnapshot } from "../../src/follows/undo.ts";
import { prune } from "../../src/maintenance/prune-job.ts";
import { forgetPerson } from "../../src/profile/forget.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import { DAY, HOUR } from "../../src/time.ts";
import { entry } from "../feeds/entry.ts";
import { DAILY, startPipeline } from "../pipeline.ts";

const FEED = "https://blog.example/feed";

it.each([8, 400])("brings back what waited through a pause of %i days, although pruning ran", async (days) => {
  const bot = await startPipeline();
  const follow = await bot.follow(FEED, DAILY);
  await bot.serve(FEED, [entry(1)]);
  await bot.serve(FEED, [entry(2)]);
  await bot.pause(follow);
  const later = Date.now() + days * DAY;
  const snapshot = await bot.unfollow(follow, later);
  await prune(bot.store, later + HOUR);
  await bot.undo(snapshot);
  await bot.pause((await listFollows(bot.store.db, {}))[0]!, false);
  await bot.digestTime();
  await bot.drain();
  expect(bot.titles()).toEqual([["Title 1", "Title 2"]]);
});

it("does not bring back the id of an author who was forgotten", async () => {
  const bot = await startPipeline();
  const [author, moderator] = ["UAUTHOR", "UMOD"].map((id) => ({ platform: "slack", server: "T1", id }) as const);
  const follow = await bot.follow(FEED);
  await bot.store.db.updateTable("follows").set({ madeBy: author!.id }).execute();
  const snapshot = await bot.unfollow(follow);
  const id = await bot.store.write((db) => saveControlState(db, moderator!, snapshot, Date.now()));

  await forgetPerson(bot.store, author!, Date.now());
  const stored = await loadControlState<FollowSnapshot>(bot.store.db, moderator!, id, Date.now());
  expect(JSON.stringify(stored)).not.toContain(author!.id);
  await bot.undo(stored!);
  expect(await listFollows(bot.store.db, {})).toMatchObject([{ madeBy: null, feed: { url: FEED } }]);
});
