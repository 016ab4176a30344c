// One round of the running bot on a generated web with DNS and TLS, and how soon commands are acknowledged meanwhile.
// Argument: `feeds=N`, by default 10,000.
import { setTimeout } from "node:timers/promises";
import { inBatches } from "../src/store/store.ts";
import { readArguments } from "./arguments.ts";
import { cpuSecondsOf, measureFeedkeep } from "./measure.ts";
import { countCell, printTable } from "./table.ts";
import { memoryOf, startRound, startTestbed } from "./testbed.ts";
import { enterNamespace } from "./web/namespace.ts";
import { startWeb } from "./web/web.ts";

const FEEDS_PER_CHANNEL = 100;

const { feeds = 10_000 } = readArguments([], ["feeds"]);
enterNamespace();
const web = await startWeb(feeds);
const testbed = await startTestbed({ ...web.env, POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" });
const seats = [];
for (const [index, batch] of inBatches(web.urls, FEEDS_PER_CHANNEL).entries()) {
  const seat = (index % 5 === 1 ? testbed.slack : testbed.discord).seat();
  seats.push(seat);
  await testbed.follow(seat, batch);
}

// A 304 response costs the same whatever the feed's size, so the feeds that will give one are loaded with one entry.
await web.setConditions({ noDelays: true, shortenUnchanging: true });
const { wallSeconds } = await measureFeedkeep(testbed, "poll");
const unloaded = await web.countMissed();
if (unloaded > 0) throw new Error(`The first load missed ${unloaded} feeds.`);
console.error(`The first load took ${wallSeconds} s.`);

const bot = await testbed.startBot();
await setTimeout(3000);
await web.setConditions({ published: true });
const cpuBefore = cpuSecondsOf(bot.process.pid);
const { seconds } = await startRound(testbed);
const commands = await testbed.commandsDuring(seconds);
const cpuSeconds = cpuSecondsOf(bot.process.pid) - cpuBefore;
const posts = seats.reduce((sum, seat) => sum + seat.posts().length, 0);
console.error(JSON.stringify({ posts, commands }));

const p99In = (name: string): string =>
  `${Math.round(commands.find(({ platform }) => platform === name)?.p99Ms ?? Number.NaN)} ms`;
const row = [
  countCell(feeds),
  `${(await seconds).toFixed(1)} s`,
  `${cpuSeconds.toFixed(1)} s`,
  `${memoryOf(bot).peakMB} MB`,
  countCell(await web.countMissed()),
  p99In("discord"),
  p99In("slack"),
];
printTable(["Feeds", "Round", "CPU", "Peak memory", "Missed", "99% of commands, Discord", "99%, Slack"], [row], 0);
await testbed.close();
web.close();
