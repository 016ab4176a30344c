import { expect, it } from "vitest";
import type { FollowOptions } from "../../src/options/options.ts";
import { entry } from "../feeds/entry.ts";
import { CHANNEL, DAILY, startPipeline } from "../pipeline.ts";

const FEED = "https://example.com/feed";
const version = (html: string, n = 1, title = `Title ${n}`) =>
  entry(n, { title, html, summary: html, rawHash: n + title + html });

async function posting(options: FollowOptions = {}, url = FEED) {
  const pipeline = await startPipeline();
  const followed = await pipeline.follow(url, { updates: "post", ...options });
  await pipeline.serve(url, [version("Down.")]);
  return {
    ...pipeline,
    followed,
    /** Serves each text for one check. */
    async show(...texts: string[]) {
      for (const text of texts) await pipeline.serve(url, [version(text)]);
    },
    async updates() {
      await pipeline.drain();
      const updates = pipeline.sent.filter(({ outgoing }) => outgoing.title.startsWith("Updated"));
      return updates
        .map(({ outgoing }) => outgoing.message.blocks.find(({ kind }) => kind === "quote"))
        .map((quote) => quote && "text" in quote && quote.text);
    },
    edits: async () => (await pipeline.store.db.selectFrom("chores").selectAll().execute()).length,
  };
}

it("announces each change once, also a return to an earlier text, and edits nothing", async () => {
  const { drain, show, updates, edits } = await posting();
  await drain();
  await show("Up.", "Up.", "Up.", "Down.", "Down.", "Down.");
  expect(await updates()).toEqual(["Up.", "Down."]);
  expect(await edits()).toBe(0);
});

it("tells a real change from text that differs on every request, or rotates", async () => {
  const { drain, show, updates } = await posting();
  await drain();
  await show(
    "Down. Tip a.",
    "Down. Tip b.",
    "Down. Tip a.",
    "Down. Tip a.",
    "Down. Fixed. Tip c.",
    "Down. Fixed. Tip d.",
  );
  expect(await updates()).toEqual(["Fixed."]);
});

it("announces nothing that the first post showed, or that a channel was not sent", async () => {
  const { drain, show, updates, follow, sent } = await posting();
  await follow(FEED, { updates: "post" }, { ...CHANNEL, id: "C2" });
  await show("Down. Soon.", "Down. Soon.");
  await drain();
  await show("Down. Soon. Fixed.", "Down. Soon. Fixed.");
  expect(await updates()).toEqual(["Fixed."]);
  expect(sent.map(({ channel }) => channel)).toEqual(["slack:T1/C1", "slack:T1/C1"]);
});

it("keeps an update behind a first post whose send is unconfirmed", async () => {
  const { drain, show, updates, sent } = await posting();
  await drain(async () => {
    await show("Down. Fixed.", "Down. Fixed.");
    return { kind: "unknown", reason: "No answer." };
  });
  await drain();
  expect(await updates()).toEqual(["Fixed."]);
  expect(JSON.stringify(sent[1]!.outgoing)).toContain("https://slack.com/archives/C1/pm0");
});

it("edits a digest instead, and does nothing with updates:none", async () => {
  for (const [options, expected] of [
    [DAILY, 1],
    [{ updates: "none" }, 0],
  ] as const) {
    const { drain, digestTime, show, updates, edits } = await posting(options);
    await digestTime();
    await drain();
    await show("Up.", "Up.");
    expect([await updates(), await edits()]).toEqual([[], expected]);
  }
});

it("leaves the feed's key out", async () => {
  const { drain, show, updates } = await posting({}, `${FEED}?token=s3cr3t0123456789abcdef`);
  await drain();
  const text = "Down. See https://example.com/a?token=s3cr3t0123456789abcdef for more.";
  await show(text, text);
  expect(await updates()).toEqual(["See … for more."]);
});

it("ignores a new footer under every entry", async () => {
  const { drain, serve, updates } = await posting();
  const all = (footer: string) => [3, 2, 1].map((n) => version(`Down.${footer}`, n));
  await serve(FEED, all(""));
  await drain();
  for (const _ of [1, 2]) await serve(FEED, all(" Subscribe now."));
  expect(await updates()).toEqual([]);
});

it("posts twenty updates in an hour, and says that it left out more", async () => {
  const { drain, show, updates, sent } = await posting();
  await drain();
  for (let step = 0; step < 22; step++) {
    await show(`Step ${step}.`, `Step ${step}.`);
    await drain();
  }
  expect(await updates()).toHaveLength(20);
  expect(sent.filter(({ outgoing }) => outgoing.title.includes("I left out 1 update"))).toHaveLength(1);
});

it.each(["queued", "being sent"])("holds back an update that is %s when its follow is paused", async (state) => {
  const { drain, show, updates, pause, followed } = await posting();
  await drain();
  await show("Up.", "Up.");
  if (state === "queued") await pause(followed);
  else await drain(() => pause(followed).then(() => ({ kind: "retry", afterMs: 0 })));
  expect(await updates()).toEqual([]);
  await pause(followed, false);
  expect(await updates()).toEqual(["Up."]);
});

it.each(["queued", "being sent"])("posts an update once that is %s at an unfollow which is undone", async (state) => {
  const { drain, show, updates, unfollow, undo, followed } = await posting();
  await drain();
  await show("Up.", "Up.");
  const unfollowAndUndo = async () => undo(await unfollow(followed));
  if (state === "queued") await unfollowAndUndo();
  else await drain(() => unfollowAndUndo().then(() => ({ kind: "retry", afterMs: 0 })));
  expect(await updates()).toEqual(["Up."]);
});
