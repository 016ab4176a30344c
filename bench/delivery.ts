// How soon an entry is sent, how fast one reaches 1,000 channels, and how commands fare while a 20 MB feed is read.
import { setTimeout } from "node:timers/promises";
import type { FakeChat } from "../test/fakes/chat.ts";
import { until } from "../test/until.ts";
import { PLATFORMS } from "../test/world.ts";
import { startFeedServer } from "./feeds.ts";
import { measureFeedkeep, percentile, round } from "./measure.ts";
import { startRound, startTestbed, type Testbed } from "./testbed.ts";

const SAMPLES = 30;
const CHANNELS = 1000;

async function withTestbed(run: (testbed: Testbed) => Promise<object[]>): Promise<void> {
  const testbed = await startTestbed({ POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" });
  console.table(await run(testbed));
  await testbed.close();
}

async function followIn(testbed: Testbed, chat: FakeChat, channels: number) {
  const feed = testbed.site.feed();
  const seats = Array.from({ length: channels }, () => chat.seat());
  for (const seat of seats) await testbed.follow(seat, [feed.url]);
  return { chat, feed, seats };
}

/** Adds an entry. Returns, for each channel, the milliseconds from the request for the feed to the send. */
async function publish(testbed: Testbed, { chat, feed, seats }: Awaited<ReturnType<typeof followIn>>) {
  const before = seats[0]?.posts().length ?? 0;
  feed.add();
  await startRound(testbed);
  const times: number[] = [];
  for (const { channel } of seats) times.push(await until("a send", () => chat.attempts(channel)[before], 600));
  return times.map((time) => time - (feed.requests.at(-1)?.at ?? Number.NaN));
}

async function setUp(testbed: Testbed, channels: number) {
  const follows = [];
  for (const name of PLATFORMS) follows.push(await followIn(testbed, testbed[name], channels));
  await measureFeedkeep(testbed, "poll");
  await testbed.startBot();
  await setTimeout(2000);
  return follows;
}

console.log("From the request for a feed to the send of its new entry, in an idle channel");
await withTestbed(async (testbed) => {
  const rows = [];
  for (const follow of await setUp(testbed, 1)) {
    const times: number[] = [];
    for (; times.length < SAMPLES; await setTimeout(1100)) times.push(...(await publish(testbed, follow)));
    rows.push({ platform: follow.chat.name, medianMs: percentile(times, 50), longestMs: percentile(times, 100) });
  }
  return rows;
});

console.log(`One entry to ${CHANNELS} channels`);
await withTestbed(async (testbed) => {
  const rows = [];
  for (const follow of await setUp(testbed, CHANNELS)) {
    const seconds = Math.max(...(await publish(testbed, follow))) / 1000;
    rows.push({ platform: follow.chat.name, seconds: round(seconds), perSecond: round(CHANNELS / seconds) });
  }
  return rows;
});

console.log("Commands while ten feeds of 20 MB are fetched, parsed and stored, one after another");
await withTestbed(async (testbed) => {
  const server = await startFeedServer(1);
  await testbed.startBot();
  await setTimeout(2000);
  const seat = testbed.discord.seat();
  async function loadAll(): Promise<void> {
    for (const url of server.urls(10, () => 4200)) {
      await testbed.follow(seat, [url]);
      const unfetched = testbed.store.db.selectFrom("feeds").select("id").where("primed", "=", 0);
      await until("the feed to be stored", async () => !(await unfetched.executeTakeFirst()), 120);
    }
  }
  const rows = await testbed.commandsDuring(loadAll());
  server.close();
  return rows;
});
