import { expect, it } from "vitest";
import { getChannel } from "../../src/channels/channels.ts";
import type { FindResult, Outgoing, SendResult, UnconfirmedSend } from "../../src/chat/platform.ts";
import { duplicateJob } from "../../src/delivery/duplicate-job.ts";
import { sendNextMessage } from "../../src/delivery/send.ts";
import { frontOfQueue } from "../../src/posts/load.ts";
import { holdReaction, settledReactions, unconfirmedChannels } from "../../src/posts/sent/held-reactions.ts";
import { entry } from "../feeds/entry.ts";
import { silentLog } from "../log.ts";
import { CHANNEL, startPipeline } from "../pipeline.ts";

const FEED = "https://blog.example/feed";
const ERROR = { kind: "unknown", reason: "HTTP 500." } as const;
const TIMEOUT = { kind: "unknown", reason: "It timed out.", timedOut: true } as const;

/** Queues three entries with pictures. `step` takes turns at the queue without waiting for the back-off. */
async function setUp() {
  const { store, settings, follow, serve } = await startPipeline();
  const { channelId } = await follow(FEED);
  await serve(
    FEED,
    [3, 2, 1].map((n) => ({ ...entry(n), image: `https://blog.example/${n}.jpg` })),
  );
  const arrived: string[] = [];
  const script = {
    fails: (_text: string): SendResult | null => null,
    find: (_send: UnconfirmedSend): FindResult => ({ kind: "absent" }),
  };
  const sender = {
    pace: { gapMs: 0, per: "bot" },
    lateArrival: { waitMs: 0, searchGapsMs: [] },
    find: async (_: unknown, send: UnconfirmedSend) => script.find(send),
    async send(_: unknown, { title, message }: Outgoing) {
      const text = `${title}${JSON.stringify(message).includes(".jpg") ? " with picture" : ""}`;
      return script.fails(text) ?? { kind: "sent", messageId: `m${arrived.push(text)}` };
    },
  };
  const core = { store, settings, log: silentLog };
  const platform = { name: "slack", sender } as never;
  const { signal } = new AbortController();
  async function step(turns: number) {
    for (let turn = 0; turn < turns; turn++) {
      const [first, ...later] = await frontOfQueue(store.db, channelId, 10, Date.now());
      const channel = (await getChannel(store.db, channelId))!;
      if (first) await sendNextMessage({ core, platform, channel, signal }, first, later);
    }
  }
  async function searchForCopies() {
    const job = duplicateJob(core, platform);
    await job.run((await job.due(Date.now()))[0]!, signal);
  }
  const states = async () =>
    (await store.db.selectFrom("posts").select("state").orderBy("id").execute()).map(({ state }) => state);
  return { store, script, step, arrived, states, searchForCopies };
}

const ALL = [1, 2, 3].map((n) => `Title ${n} with picture`);

it.each([ERROR, TIMEOUT])("sets aside a post that is lost in every layout: $reason", async (failure) => {
  const { script, step, arrived, states } = await setUp();
  script.fails = (text) => (text.startsWith("Title 1") ? failure : null);
  await step(30);
  expect(arrived).toEqual(ALL.slice(1));
  expect(await states()).toEqual(["failed", "sent", "sent"]);
});

it("keeps a post's picture through two errors", async () => {
  const { script, step, arrived } = await setUp();
  const failures = [ERROR, ERROR];
  script.fails = () => failures.pop() ?? null;
  await step(10);
  expect(arrived).toEqual(ALL);
});

it.each([
  { failure: ERROR, history: "down" },
  { failure: TIMEOUT, history: "down" },
  { failure: ERROR, history: "up" },
  { failure: TIMEOUT, history: "up" },
])("keeps every post whole through an outage with history $history: $failure.reason", async ({ failure, history }) => {
  const { script, step, arrived } = await setUp();
  script.fails = () => failure;
  if (history === "down") script.find = () => failure;
  await step(150);
  script.fails = () => null;
  script.find = () => ({ kind: "absent" });
  await step(10);
  expect(arrived).toEqual(ALL);
});

it("finds an earlier layout that landed while a plainer one was unconfirmed", async () => {
  const { script, step, arrived, states } = await setUp();
  script.fails = (text) => (text.startsWith("Title 1") ? TIMEOUT : null);
  script.find = ({ earlier }) =>
    JSON.stringify(earlier).includes("1.jpg") ? { kind: "found", messageId: "late" } : { kind: "absent" };
  await step(10);
  expect(arrived).toEqual(ALL.slice(1));
  expect(await states()).toEqual(["sent", "sent", "sent"]);
});

it("records the message of a post that was set aside and then arrived", async () => {
  const { script, step, states, searchForCopies } = await setUp();
  script.fails = (text) => (text.startsWith("Title 1") ? TIMEOUT : null);
  await step(30);
  script.find = () => ({ kind: "found", messageId: "late" });
  await searchForCopies();
  expect(await states()).toEqual(["sent", "sent", "sent"]);
});

it("has a reaction held only while a send is unconfirmed", async () => {
  const { store, script, step } = await setUp();
  const account = { ...CHANNEL, id: "U1" };
  const reaction = { kind: "reaction", account, channel: CHANNEL, messageId: "x", emoji: "star", added: true } as const;
  expect(await unconfirmedChannels(store.db, reaction)).toEqual([]);
  script.fails = () => ERROR;
  await step(1);
  await holdReaction(store.db, await unconfirmedChannels(store.db, reaction), reaction);
  expect(await settledReactions(store.db)).toEqual([]);
  script.find = () => ({ kind: "found", messageId: "another" });
  await step(1);
  expect(await settledReactions(store.db)).toMatchObject([{ reaction }]);
});
