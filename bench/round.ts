// One round over many feeds on slow hosts, and how soon commands are acknowledged meanwhile. Arguments: the numbers
// of feeds, by default 10,000 and 100,000.
import { setTimeout } from "node:timers/promises";
import { inBatches } from "../src/store/store.ts";
import { startFeedServer } from "./feeds.ts";
import { cpuSecondsOf, measureFeedkeep, round } from "./measure.ts";
import { memoryOf, startRound, startTestbed } from "./testbed.ts";

const FEEDS_PER_HOST = 100;
const FEEDS_PER_CHANNEL = 100;
const CHANGED_ONE_IN = 20;

for (const feeds of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10_000, 100_000]) {
  const server = await startFeedServer(feeds / FEEDS_PER_HOST);
  const testbed = await startTestbed({ POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" });
  // A 304 response costs the same whatever the feed's size, so only the feeds that will change are full-size.
  const urls = server.urls(feeds, (feed) => (feed % CHANGED_ONE_IN === 0 ? 20 : 1));
  const seats = [];
  for (const batch of inBatches(urls, FEEDS_PER_CHANNEL)) {
    const seat = testbed.discord.seat();
    seats.push(seat);
    await testbed.follow(seat, batch);
  }
  await measureFeedkeep(testbed, "poll");

  await server.setLatency(100);
  await server.publish(CHANGED_ONE_IN);
  const bot = await testbed.startBot();
  await setTimeout(3000);
  const [requests, cpu] = [await server.requests(), cpuSecondsOf(bot.process.pid)];
  const { seconds } = await startRound(testbed);
  const commands = await testbed.commandsDuring(seconds);
  const spent = cpuSecondsOf(bot.process.pid) - cpu;
  console.table([
    {
      feeds,
      requests: (await server.requests()) - requests,
      wallSeconds: await seconds,
      cpuSeconds: round(spent),
      cpuMsPerFeed: round((spent * 1000) / feeds),
      postedSoFar: seats.reduce((sum, seat) => sum + seat.posts().length, 0),
      peakMB: memoryOf(bot).peakMB,
    },
  ]);
  console.table(commands);
  await testbed.close();
  server.close();
}
