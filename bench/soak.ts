// Counts lost, repeated and reordered posts while sends fail and the bot is killed. Arguments: ENTRIES SEED.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { changeOptions } from "../src/follows/change.ts";
import { inChannel, listFollows } from "../src/follows/follows.ts";
import { importFeeds } from "../src/follows/import.ts";
import { openStore } from "../src/store/open.ts";
import type { SendFault } from "../test/fakes/chat.ts";
import { silentLog } from "../test/log.ts";
import { feedkeep, spawnFeedkeep } from "../test/process.ts";
import { until } from "../test/until.ts";
import { PLATFORMS, startSurroundings } from "../test/world.ts";

const CHANNELS = 100;
const FAULTS: SendFault[] = ["rate-limit", "500", "stored-500", "stored-reset", "stored-close", "stored-hang"];
const entryCount = Number(process.argv[2] ?? 5000);
let seed = Number(process.argv[3] ?? 1);

function random(): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}

const around = await startSurroundings({ POST_GAP: "1s" });
const channels = Array.from({ length: CHANNELS }, (_, i) => {
  const chat = around[PLATFORMS[i % 2] ?? "discord"];
  return { chat, seat: chat.seat(), feed: around.site.feed([]), words: [] as string[] };
});
const store = await openStore({ engine: "sqlite", path: join(around.folder, "feedkeep.db") }, silentLog);
for (const { seat, feed } of channels) await importFeeds(store, { channel: seat.channel, feeds: [feed], spreadMs: 0 });
// A third of each platform's channels post under their feed's name, which in Discord is a path without a nonce.
for (const { seat } of channels.filter((_, i) => i % 3 === 0)) {
  for (const { id } of await listFollows(store.db, inChannel(seat.channel)))
    await store.write((db) => changeOptions(db, id, { sender: "feed" }, Date.now()));
}
await store.close();
await feedkeep(around, "poll");

const started = Date.now();
const totals = { entries: 0, faults: 0, kills: 0 };
let bot = spawnFeedkeep(around);
for (let killAt = Date.now() + 8000; totals.entries < entryCount; await setTimeout(100)) {
  // Slack takes five messages a second and Discord many more, so they get entries at about those rates.
  for (const { chat, seat, feed, words } of channels.filter(
    ({ chat }) => random() < (chat.name === "slack" ? 0.008 : 0.03),
  )) {
    words.push(feed.add({ date: new Date() }).word);
    totals.entries++;
    if (random() > 0.05) continue;
    chat.failSends(seat.channel, FAULTS[Math.floor(random() * FAULTS.length)] ?? "500");
    totals.faults++;
  }
  if (Date.now() < killAt) continue;
  await bot.kill("SIGKILL");
  totals.kills++;
  bot = spawnFeedkeep(around);
  killAt = Date.now() + 2000 + random() * 12_000;
}

const shownIn = ({ seat }: (typeof channels)[number]): string[] =>
  seat.posts().flatMap(({ text }) => [...new Set(text.match(/word\d+z/g))]);
for (const channel of channels) {
  await until("the queue to empty", () => shownIn(channel).length >= channel.words.length, 120).catch(() => {});
}
// Wait out the back-off after an unconfirmed send, since a duplicate message would be posted only then.
await setTimeout(20_000);
await bot.kill("SIGTERM");

const result = { lost: 0, repeated: 0, outOfOrder: 0 };
for (const channel of channels) {
  const shown = shownIn(channel);
  const positions = shown.map((word) => channel.words.indexOf(word));
  result.lost += channel.words.filter((word) => !shown.includes(word)).length;
  result.repeated += shown.length - new Set(shown).size;
  result.outOfOrder += positions.filter((position, i) => position < (positions[i - 1] ?? -1)).length;
}
const messages = channels.reduce((sum, { seat }) => sum + seat.posts().length, 0);
console.table([
  { ...totals, channels: CHANNELS, messages, seconds: Math.round((Date.now() - started) / 1000), ...result },
]);
await around.close();
process.exit(Object.values(result).some(Boolean) ? 1 : 0);
