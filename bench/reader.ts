// Times the web reader's pages over HTTP, with their unread counts, on both engines. Arguments: ENTRIES FEEDS ENGINE.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { createLog } from "../src/log.ts";
import { openStore } from "../src/store/open.ts";
import { MINUTE, SECOND } from "../src/time.ts";
import { clientOf, readerSettings } from "../test/adapters/web/client.ts";
import { findBinaries, query, startCluster } from "../test/postgres/cluster.ts";
import { spawnFeedkeep } from "../test/process.ts";
import { until } from "../test/until.ts";
import { percentile, round, tempEnvironment } from "./measure.ts";
import { addFilters, fill, type Person } from "./reader-data.ts";

const [entries = 500_000, feeds = 1000] = process.argv.slice(2, 4).map(Number);
const engines = process.argv[4] ? [process.argv[4]] : ["sqlite", "postgres"];
const RUNS = 21;
const now = Date.now();
const halfway = `before=${now - (entries / 2) * MINUTE}_1`;

/** Each is a name, who asks, the path, and how many articles the page has. */
const PAGES: [string, Person, string, number][] = [
  ["Everything, five unread in each feed", "caughtUp", "/", 8],
  ["Unread, five in each feed", "caughtUp", "/?view=unread", 8],
  ["Everything, all unread", "away", "/", 8],
  ["Unread, all unread", "away", "/?view=unread", 8],
  ["Unread, all unread, halfway down", "away", `/?view=unread&${halfway}`, 8],
  ["Unread, all unread, every feed in the menu", "away", "/?channel=1&view=unread", 8],
  ["Everything, 20,000 read singly", "picky", "/", 8],
  ["Unread, 20,000 read singly", "picky", "/?view=unread", 8],
  ["Headlines of everything, all unread", "skimmer", "/", 50],
  ["Headlines of Unread, all unread", "skimmer", "/?view=unread", 50],
  ["Follow a site", "caughtUp", "/following", 0],
  ["A search for a common word", "searcher", "/?search=index", 8],
  ["A search that finds nothing", "searcher", "/?search=quokka", 0],
];

/** These are timed once every follow has a filter, and its verdicts on the unread entries are known. */
const FILTERED_PAGES: typeof PAGES = [
  ["Filtered: everything, five unread in each", "caughtUp", "/", 8],
  ["Filtered: headlines of everything", "skimmer", "/", 50],
  ["Filtered: Unread, five in each feed", "caughtUp", "/?view=unread", 8],
  ["Filtered: Unread, 20,000 read singly", "picky", "/?view=unread", 8],
  ["Filtered: headlines of Unread, all unread", "skimmer", "/?view=unread", 50],
];

/** `url` is PostgreSQL's, or null for SQLite. */
async function measure(url: string | null): Promise<void> {
  const settings = await readerSettings();
  const place = tempEnvironment({ ...settings, DATABASE_URL: url ?? "sqlite:bench.db" });
  const log = createLog("warn", [], process.stderr);
  const open = () =>
    openStore(url ? { engine: "postgres", url } : { engine: "sqlite", path: join(place.folder, "bench.db") }, log);
  const store = await open();
  const links = await fill(store, { entries, feeds, publicUrl: settings.PUBLIC_URL, now });
  await store.close();
  // Autovacuum would have done this long before so many entries had arrived.
  if (url) await query(url, "vacuum analyze");

  const bot = spawnFeedkeep(place);
  const clients = {
    caughtUp: clientOf(settings),
    searcher: clientOf(settings),
    away: clientOf(settings),
    picky: clientOf(settings),
    skimmer: clientOf(settings),
  };
  async function time(person: Person, path: string, articles: number): Promise<number> {
    const start = performance.now();
    const { status, html } = await clients[person].request(path);
    const ms = performance.now() - start;
    const isWhole = html.split("<article ").length - 1 === articles && html.includes(" unread</span>");
    if (status !== 200 || !isWhole) throw new Error(`${path} (${status}) has not ${articles} articles and its counts`);
    return ms;
  }
  async function report(...[name, ...request]: (typeof PAGES)[number]): Promise<void> {
    const times: number[] = [];
    for (let run = 0; run < RUNS; run++) times.push(await time(...request));
    console.log(`${name.padEnd(44)} median ${percentile(times, 50)}, slowest ${percentile(times, 100)}`);
  }

  try {
    await until("the reader", () => clients.away.request(links.away).catch(() => null));
    for (const [person, client] of Object.entries(clients)) await client.post(links[person as Person]);
    await clients.skimmer.post("/display", { display: "headlines" });
    console.log(
      `\n${url ? "PostgreSQL" : "SQLite"}, ${entries} entries in ${feeds} feeds. Milliseconds to the last byte:`,
    );
    console.log(`${"The first request after a start".padEnd(44)} ${round(await time("away", "/", 8))}`);
    // V8 compiles a page's code during its first requests, which a bot that has run for a while is past.
    for (let run = 0; run < RUNS; run++) await time("searcher", run % 2 ? "/" : "/?view=unread", 8);
    for (const page of PAGES) await report(...page);
    await clients.away.post("/display", { display: "headlines" });
    await report("Unread as headlines, every feed in the menu", "away", "/?channel=1&view=unread", 50);
    const snapshot = (await clients.away.request("/")).all("[name=snapshot]")[0]?.getAttribute("value") ?? "";
    const start = performance.now();
    const { headers } = await clients.away.post("/read/all", { snapshot });
    if (!/marked=\d/.test(headers.get("location") ?? "")) throw new Error("Nothing was marked as read");
    console.log(`${"Mark all as read, all unread".padEnd(44)} ${round(performance.now() - start)}`);
    const reopened = await open();
    await addFilters(reopened).finally(() => reopened.close());
    for (const person of new Set(FILTERED_PAGES.map(([, who]) => who))) {
      const since = performance.now();
      while ((await clients[person].request("/?channel=1")).html.includes(">?<")) {
        if (performance.now() - since > 5 * MINUTE) throw new Error("The filtered feeds were not all counted");
        await setTimeout(SECOND / 2);
      }
      console.log(`${`Filtered: all counts known, for ${person}`.padEnd(44)} ${round(performance.now() - since)}`);
    }
    for (const page of FILTERED_PAGES) await report(...page);
  } finally {
    await bot.kill("SIGTERM");
  }
}

if (engines.includes("sqlite")) await measure(null);
if (engines.includes("postgres")) {
  const binaries = findBinaries();
  const cluster = binaries && (await startCluster(binaries));
  if (cluster) await measure(cluster.url).finally(() => cluster.remove());
  else console.log("PostgreSQL's server is not installed, so it is left out.");
}
