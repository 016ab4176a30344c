// Times the web reader's pages over HTTP, with 100,000 entries stored. Argument: another number of entries.
import { join } from "node:path";
import { TERMINAL_CHANNEL } from "../src/chat/refs.ts";
import { importFeeds } from "../src/follows/import.ts";
import { createLog } from "../src/log.ts";
import { ensurePerson } from "../src/people/people.ts";
import { createSignInLink } from "../src/profile/sign-ins.ts";
import { openStore } from "../src/store/open.ts";
import { DAY, MINUTE } from "../src/time.ts";
import { clientOf, readerSettings } from "../test/adapters/web/client.ts";
import { spawnFeedkeep } from "../test/process.ts";
import { until } from "../test/until.ts";
import { percentile, round, tempEnvironment } from "./measure.ts";

const count = Number(process.argv[2] ?? 100_000);
const FEEDS = 200;
const BATCH = 500;
/** As many as the rate limit for one person allows. */
const RUNS = 21;
const SENTENCE = "An <em>index</em> makes reading quick, and each write pays for it in turn. ";
const SECTION = `<h2>A part</h2><p>${SENTENCE.repeat(8)}<a href="/more">More</a></p><pre><code>select 1;</code></pre>`;
const HTML = SECTION.repeat(7);

const settings = await readerSettings();
const place = tempEnvironment({ ...settings, DATABASE_URL: "sqlite:bench.db" });
const now = Date.now();

/** Stores the feeds, none of them due for a check, and their entries. Returns a sign-in link. */
async function fill(): Promise<string> {
  const log = createLog("warn", [], process.stderr);
  const store = await openStore({ engine: "sqlite", path: join(place.folder, "bench.db") }, log);
  const feeds = Array.from({ length: FEEDS }, (_, i) => ({ url: `${settings.PUBLIC_URL}/${i}`, title: `Feed ${i}` }));
  await importFeeds(store, { channel: TERMINAL_CHANNEL, feeds, spreadMs: 0 });
  await store.write((db) =>
    db
      .updateTable("feeds")
      .set({ nextCheckAt: now + DAY, checkedAt: now })
      .execute(),
  );
  for (let done = 0; done < count; done += BATCH) {
    const entries = Array.from({ length: BATCH }, (_, i) => {
      const [n, at] = [done + i, now - (count - done - i) * MINUTE];
      const text = { title: `Article ${n}`, summary: "What an index costs the writer of each row. ".repeat(5) };
      return {
        ...text,
        feedId: 1 + (n % FEEDS),
        link: `https://example.com/${n}`,
        published: at,
        sortAt: at,
        seenAt: now,
      };
    });
    await store.write(async (db) => {
      const ids = await db.insertInto("entries").values(entries).returning("id").execute();
      const bodies = ids.map(({ id }) => ({ entryId: id, html: HTML, storedAt: now }));
      await db.insertInto("bodies").values(bodies).execute();
    });
  }
  const personId = await ensurePerson(store.db, { platform: "terminal", server: "", id: "you" }, now);
  const link = await createSignInLink(store.db, personId, settings.PUBLIC_URL, Date.now());
  await store.close();
  return link;
}

const link = await fill();
const bot = spawnFeedkeep(place);
const client = clientOf(settings);

async function time(path: string, articles: number): Promise<number> {
  const start = performance.now();
  const { status, all } = await client.request(path);
  const ms = performance.now() - start;
  if (status !== 200 || all("article").length !== articles) throw new Error(`${path} has not ${articles} articles`);
  return ms;
}

try {
  await until("the reader", () => client.request(link).catch(() => null));
  await client.post(link);
  console.log(`${count} entries of ${HTML.length} characters in ${FEEDS} feeds; milliseconds to the last byte`);
  console.log(`${"The first request after a start".padEnd(36)} ${round(await time("/", 8))}`);
  for (const [name, path, articles] of [
    ["The first page of everything", "/", 8],
    ["The first page of one feed", "/?feed=1", 8],
    ["A page halfway down", `/?before=${now - (count / 2) * MINUTE}_1`, 8],
    ["A search for a common word", "/?search=index", 8],
    ["A search that finds nothing", "/?search=quokka", 0],
  ] as const) {
    const times: number[] = [];
    for (let run = 0; run < RUNS; run++) times.push(await time(path, articles));
    console.log(`${name.padEnd(36)} median ${percentile(times, 50)}, slowest ${percentile(times, 100)}`);
  }
} finally {
  await bot.kill("SIGTERM");
}
