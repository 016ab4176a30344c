// How soon an entry is sent after a hub has pushed it.
import { setTimeout } from "node:timers/promises";
import { readerSettings } from "../test/adapters/web/client.ts";
import { startFakeHub } from "../test/fakes/hub.ts";
import { until } from "../test/until.ts";
import { PLATFORMS } from "../test/world.ts";
import { percentile } from "./measure.ts";
import { startTestbed } from "./testbed.ts";

const SAMPLES = 15;

const testbed = await startTestbed({ POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h", ...(await readerSettings()) });
const hub = startFakeHub(testbed.site, "google");
const follows = PLATFORMS.map((name) => {
  const chat = testbed[name];
  return { chat, seat: chat.seat(), feed: hub.feed(), times: [] as number[] };
});
for (const { seat, feed } of follows) await testbed.follow(seat, [feed.url]);
await testbed.startBot();
for (const { feed } of follows) await hub.subscribed(feed.url);

// The pause lets each channel's POST_GAP pass.
for (let sample = 0; sample < SAMPLES; sample++, await setTimeout(1100)) {
  for (const { chat, seat, feed, times } of follows) {
    const pushedAt = Date.now();
    await hub.push(feed, feed.add());
    times.push((await until("a send", () => chat.attempts(seat.channel)[sample])) - pushedAt);
  }
}
console.log("From a hub's push to the send of its entry, in an idle channel");
console.table(
  follows.map(({ chat, times }) => ({
    platform: chat.name,
    medianMs: percentile(times, 50),
    longestMs: percentile(times, 100),
  })),
);
await testbed.close();
