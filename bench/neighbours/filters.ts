// Many follows of one feed have costly patterns or hundreds of words, and the feed brings hundreds of long entries.
// Commands, and the posts of two ordinary follows of the same feed, must not wait for them.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { changeOptions } from "../../src/follows/change.ts";
import { inChannel, listFollows } from "../../src/follows/follows.ts";
import type { FollowOptions } from "../../src/options/options.ts";
import { slowText } from "../../test/options/slow-text.ts";
import { until } from "../../test/until.ts";
import { memoryOf, startRound, startTestbed } from "../testbed.ts";

const [COSTLY_FOLLOWS, WORDY_FOLLOWS, ENTRIES] = [40, 40, 200];
const times = <T>(count: number, make: (n: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n));

let items = "";
const site = createServer((_, response) => response.end(`<rss><channel><title>Long</title>${items}</channel></rss>`));
await new Promise<void>((resolve) => site.listen(0, "127.0.0.1", resolve));
const url = `http://127.0.0.1:${(site.address() as AddressInfo).port}/feed`;
const bed = await startTestbed({});

async function follow(options: FollowOptions): Promise<number> {
  const seat = bed.discord.seat();
  await bed.follow(seat, [url]);
  const [{ id } = { id: 0 }] = await listFollows(bed.store.db, inChannel(seat.channel));
  await bed.store.write((db) => changeOptions(db, id, options, Date.now()));
  return id;
}

// These patterns are too large to be typed, but a database of release 0.1.0 can hold them.
for (let n = 0; n < COSTLY_FOLLOWS; n++) {
  await follow({ exclude: times(5, (i) => `/[a-m].{${300 + n + i}}[#%]/`).join(", ") });
}
for (let n = 0; n < WORDY_FOLLOWS; n++) await follow({ include: times(120, (i) => `a${n}x${i}`).join(", ") });
const ordinary = { "no filter": await follow({}), "ordinary pattern": await follow({ include: "/v\\d+\\.\\d+/" }) };

const bot = await bed.startBot();
await (await startRound(bed)).seconds;
items = times(
  ENTRIES,
  (n) => `<item><guid>${n}</guid><title>v1.${n}</title><description>${slowText(9500, n)}</description></item>`,
).join("");
const start = Date.now();
await startRound(bed);
const firstPosts = Promise.all(
  Object.entries(ordinary).map(async ([name, id]) => {
    const sent = bed.store.db.selectFrom("posts").select("id").where("followId", "=", id).where("state", "=", "sent");
    await until("a post", () => sent.executeTakeFirst(), 120);
    return { follow: name, firstPostMs: Date.now() - start };
  }),
);
console.table(await bed.commandsDuring(Promise.all([firstPosts, setTimeout(15_000)])));
console.table(await firstPosts);
console.table([memoryOf(bot)]);
await bed.close();
site.close();
