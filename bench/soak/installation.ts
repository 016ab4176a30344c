// One bot of the soak, with its own database and fake platforms.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { changeOptions } from "../../src/follows/change.ts";
import { inChannel, listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { openStore } from "../../src/store/open.ts";
import { silentLog } from "../../test/log.ts";
import { feedkeep, spawnFeedkeep } from "../../test/process.ts";
import { until } from "../../test/until.ts";
import { PLATFORMS, startSurroundings } from "../../test/world.ts";
import { createChannel, type Tally, WAYS, type Way } from "./channel.ts";

const CHANNELS = 100;
const TICK_MS = 100;
/** The chance of a new entry in a channel at each tick. Together they come to a little less than each platform's pace. */
const ENTRY_CHANCE = { discord: 0.06, slack: 0.008 };

interface Plan {
  posts: number;
  kills: number;
  seed: number;
}

export async function soak(plan: Plan): Promise<{ tallies: Tally[]; kills: number }> {
  const random = seededRandom(plan.seed);
  const around = await startSurroundings({ POST_GAP: "1s", POLL_INTERVAL: "2s", POLL_INTERVAL_MAX: "2s" });
  const ways = Object.keys(WAYS) as Way[];
  const channels = Array.from({ length: CHANNELS }, (_, n) =>
    createChannel(around[PLATFORMS[n % 2] ?? "discord"], around.site, ways[n % ways.length] as Way, random),
  );
  const open = () => openStore({ engine: "sqlite", path: join(around.folder, "feedkeep.db") }, silentLog);
  // The database is closed while bots are killed, so that each new one has to recover it.
  let store = await open();
  for (const { seat, feed, options } of channels) {
    await importFeeds(store, { channel: seat.channel, feeds: [feed], spreadMs: 0 });
    for (const { id } of await listFollows(store.db, inChannel(seat.channel)))
      await store.write((db) => changeOptions(db, id, options, Date.now()));
  }
  await store.close();
  await feedkeep(around, "poll");

  // Each kill comes at a random point within its share of the posts.
  const killAt = Array.from({ length: plan.kills }, (_, n) => ((n + random()) * plan.posts) / plan.kills);
  let bot = spawnFeedkeep(around);
  let [published, kills] = [0, 0];
  while (published < plan.posts) {
    await setTimeout(TICK_MS);
    for (const channel of channels.filter(({ platform }) => random() < ENTRY_CHANCE[platform])) {
      channel.publish();
      published++;
    }
    for (; published >= (killAt[kills] ?? Number.POSITIVE_INFINITY); kills++) {
      await bot.kill("SIGKILL");
      bot = spawnFeedkeep(around);
    }
  }

  await setTimeout(15_000);
  store = await open();
  const unsent = store.db.selectFrom("posts").select("id").where("state", "in", ["queued", "sending"]);
  // What is still unsent after this counts as lost.
  await until("the queues to empty", async () => !(await unsent.executeTakeFirst()), 600).catch(() => {});
  await store.close();
  await bot.kill("SIGTERM");
  const tallies = channels.map((channel) => channel.tally());
  await around.close();
  return { tallies, kills };
}

function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
