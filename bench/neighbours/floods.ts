// Times commands, and weighs the database, while one feed lists far more than any real one does.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { until } from "../../test/until.ts";
import { printTable } from "../table.ts";
import { startTestbed } from "../testbed.ts";

const item = (id: string, text = ""): string =>
  `<item><guid>${id}</guid><title>Entry ${id}</title><link>https://flood.example/${id}</link>` +
  `<description>${text}</description></item>`;
const TEXT = "A sentence of filler. ".repeat(455);

const CASES = [
  { name: "150,000 new entries at once", checks: 1, entries: 150_000, item: (_: number, n: number) => item(`${n}`) },
  {
    name: "35 MB of new entries, 6 times",
    checks: 6,
    entries: 3500,
    item: (check: number, n: number) => item(`${check}-${n}`, `${check}-${n} ${TEXT}`),
  },
];

const rows: string[][] = [];
for (const { name, checks, entries, item } of CASES) {
  // Made beforehand, since this process also times the commands.
  const documents = Array.from({ length: checks }, (_, check) => {
    const items = Array.from({ length: entries }, (_, n) => item(check, n));
    return gzipSync(`<rss version="2.0"><channel><title>Flood</title>${items.join("")}</channel></rss>`, { level: 1 });
  });
  const testbed = await startTestbed({ POST_GAP: "0s" });
  try {
    const [feed, seat] = [testbed.site.feed(), testbed.discord.seat()];
    await testbed.follow(seat, [feed.url]);
    await testbed.startBot();
    await feed.checked();
    let served = 0;
    feed.override = (_, response) =>
      served++ < checks
        ? response.writeHead(200, { "content-encoding": "gzip" }).end(documents[served - 1])
        : response.writeHead(304).end();
    const commands = await testbed.commandsDuring(until("the last check to be stored", () => served > checks + 2, 300));
    const files = readdirSync(testbed.folder).map((file) => statSync(join(testbed.folder, file)).size);
    const slowest = Math.max(...commands.map(({ longestMs }) => longestMs));
    const megabytes = files.reduce((sum, size) => sum + size, 0) / 1e6;
    rows.push([name, `${Math.round(slowest)} ms`, String(seat.posts().length), `${Math.round(megabytes)} MB`]);
  } finally {
    await testbed.close();
  }
}
printTable(["One feed lists", "Slowest command", "Messages", "On disk"], rows, 1);
