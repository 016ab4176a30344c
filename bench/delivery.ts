// How soon an entry is sent, how fast one reaches 1,000 channels, and how commands fare while a 20 MB feed is read.
import { setTimeout } from "node:timers/promises";
import type { FakeChat } from "../test/fakes/chat.ts";
import { until } from "../test/until.ts";
import { PLATFORMS } from "../test/world.ts";
import { type Community, startCommunity, startRound } from "./community.ts";
import { startFeedServer } from "./feeds.ts";
import { measureFeedkeep, percentile, round } from "./measure.ts";

const SAMPLES = 30;
const CHANNELS = 1000;

async function withCommunity(run: (community: Community) => Promise<object[]>): Promise<void> {
  const community = await startCommunity({ POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" });
  console.table(await run(community));
  await community.close();
}

async function followIn(community: Community, chat: FakeChat, channels: number) {
  const feed = community.site.feed();
  const seats = Array.from({ length: channels }, () => chat.seat());
  for (const seat of seats) await community.follow(seat, [feed.url]);
  return { chat, feed, seats };
}

/** Adds an entry, and gives for each channel the milliseconds from the request that fetched it to its send. */
async function publish(community: Community, { chat, feed, seats }: Awaited<ReturnType<typeof followIn>>) {
  const before = seats[0]?.posts().length ?? 0;
  feed.add();
  await startRound(community);
  const times: number[] = [];
  for (const { channel } of seats) times.push(await until("a send", () => chat.attempts(channel)[before], 600));
  return times.map((time) => time - (feed.requests.at(-1)?.at ?? Number.NaN));
}

async function begin(community: Community, channels: number) {
  const follows = [];
  for (const name of PLATFORMS) follows.push(await followIn(community, community[name], channels));
  await measureFeedkeep(community, "poll");
  await community.startBot();
  await setTimeout(2000);
  return follows;
}

console.log("From the request for a feed to the send of its new entry, in an idle channel");
await withCommunity(async (community) => {
  const rows = [];
  for (const follow of await begin(community, 1)) {
    const times: number[] = [];
    for (; times.length < SAMPLES; await setTimeout(1100)) times.push(...(await publish(community, follow)));
    rows.push({ platform: follow.chat.name, medianMs: percentile(times, 50), longestMs: percentile(times, 100) });
  }
  return rows;
});

console.log(`One entry to ${CHANNELS} channels`);
await withCommunity(async (community) => {
  const rows = [];
  for (const follow of await begin(community, CHANNELS)) {
    const seconds = Math.max(...(await publish(community, follow))) / 1000;
    rows.push({ platform: follow.chat.name, seconds: round(seconds), perSecond: round(CHANNELS / seconds) });
  }
  return rows;
});

console.log("Commands while ten feeds of 20 MB are fetched, parsed and stored, one after another");
await withCommunity(async (community) => {
  const server = await startFeedServer(1);
  await community.startBot();
  await setTimeout(2000);
  const seat = community.discord.seat();
  async function loadAll(): Promise<void> {
    for (const url of server.urls(10, () => 4200)) {
      await community.follow(seat, [url]);
      const unread = community.store.db.selectFrom("feeds").select("id").where("primed", "=", 0);
      await until("the feed to be stored", async () => !(await unread.executeTakeFirst()), 120);
    }
  }
  const rows = await community.commandsDuring(loadAll());
  server.close();
  return rows;
});
