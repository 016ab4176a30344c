import { expect, it } from "vitest";
import { changeDefaults, channelDefaults } from "../../src/channels/defaults.ts";
import { changeOptions } from "../../src/follows/change.ts";
import { changeAllFollows, undoBulkChange } from "../../src/follows/change-all.ts";
import { listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { moveChannel } from "../../src/follows/moves/channels.ts";
import { nextDigest } from "../../src/options/digest/next.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const FEED = "https://example.com/feed";

it("reschedules a gathering digest, also on undoing, and keeps a later change", async () => {
  const { store, follow, serve } = await startPipeline();
  const { id, channelId } = await follow(FEED, DAILY);
  await serve(FEED, [entry(1)]);
  const dueAt = async () => (await store.db.selectFrom("posts").select("dueAt").executeTakeFirstOrThrow()).dueAt;
  const [now, digest] = [Date.now(), { ...DAILY.digest!, minutes: 17 }];
  const { undo } = await store.write((db) => changeAllFollows(db, channelId, { digest, style: "link" }, now));
  expect(await dueAt()).toBe(nextDigest(digest, now));
  await store.write((db) => changeOptions(db, id, { style: "full" }, now));
  expect(await store.write((db) => undoBulkChange(db, JSON.parse(JSON.stringify(undo)), now))).toBe(1);
  expect(await dueAt()).toBe(nextDigest(DAILY.digest!, now));
  expect((await listFollows(store.db, { id }))[0]!.options).toEqual({ ...DAILY, style: "full" });
});

it("keeps the defaults of a channel whose id changes, for the operator's imports too", async () => {
  const { store } = await startPipeline();
  const moved = { ...CHANNEL, id: "C2" };
  await store.write(async (db) => {
    await changeDefaults(db, CHANNEL, { style: "link" });
    await changeDefaults(db, moved, { image: "no" });
    await moveChannel(db, CHANNEL, moved, Date.now());
  });
  expect(await channelDefaults(store.db, CHANNEL)).toEqual({});
  await importFeeds(store, { channel: moved, feeds: [{ url: FEED, title: null }], spreadMs: 0 });
  expect((await listFollows(store.db, {}))[0]!.options).toEqual({ style: "link", image: "no" });
});
