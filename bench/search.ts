// Times /readlater for one person with 100,000 saves. Arguments: SAVES EMPTY_POSTGRES_URL.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import { libraryMessage } from "../commands/library/list/list.ts";
import { FIRST_PAGE, type ListView } from "../commands/library/list/view.ts";
import { changeLibrary } from "../src/library/library.ts";
import { reindex } from "../src/library/search/reindex.ts";
import { tagKey } from "../src/library/tags/names.ts";
import { addTags } from "../src/library/tags/tags.ts";
import { createLog } from "../src/log.ts";
import { ensurePerson } from "../src/people/people.ts";
import { openStore } from "../src/store/open.ts";

const [count, url] = [Number(process.argv[2] ?? 100_000), process.argv[3]];
const TEXT_WORDS = 50;
const IN_EVERY_SAVE = "the database with server";
const BATCH = 500;
const RUNS = 21;

let seed = 1;
function random(): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}

const letter = (): string => "etaoinsrhldcumfpgwybvkxjqz".charAt(26 * random() ** 2);
const invented = Array.from({ length: 50_000 }, () => Array.from({ length: 3 + 7 * random() }, letter).join(""));
const vocabulary = ["the", "with", "database", "server", "データベース", ...invented];
vocabulary[5000] = "deadlock";

/** By Zipf's law, as in real text. */
function words(length: number): string {
  return Array.from({ length }, () => vocabulary[Math.floor(vocabulary.length ** random()) - 1]).join(" ");
}

const folder = mkdtempSync(join(tmpdir(), "feedkeep-bench-"));
const store = await openStore(
  url ? { engine: "postgres", url } : { engine: "sqlite", path: join(folder, "bench.db") },
  createLog("warn", [], process.stderr),
);
const personId = await store.write((db) => ensurePerson(db, { platform: "terminal", server: "", id: "bench" }, 0));

for (let done = 0; done < count; done += BATCH) {
  await changeLibrary(store, personId, async (library) => {
    const { db } = library;
    const saves = Array.from({ length: BATCH }, (_, i) => ({
      personId,
      source: "Journal",
      title: words(7),
      link: `https://example.com/${done + i}`,
      summary: words(10),
      savedAt: done + i,
      unread: i % 10 === 0 ? (0 as const) : (1 as const),
      kept: 1 as const,
    }));
    const ids = (await db.insertInto("saves").values(saves).returning("id").execute()).map(({ id }) => id);
    const texts = ids.map((saveId) => ({ saveId, html: `<p>${words(TEXT_WORDS)} ${IN_EVERY_SAVE}</p>` }));
    await db.insertInto("texts").values(texts).execute();
    for (const id of ids) if (id % 2 === 0) await addTags(library, id, ["work", `topic ${id % 400}`]);
    await reindex(library, ids);
  });
}
if (url) await sql`vacuum analyze`.execute(store.db);

const cases: [string, Partial<ListView>][] = [
  ["No search, with the tag menu", {}],
  ["Page 1,000 of that", { page: 999 }],
  ["A tag on half of the saves", { tag: tagKey("work") }],
  ["A rare word", { search: "deadlock" }],
  ["A word in every save", { search: "database" }],
  ["Four such words", { search: IN_EVERY_SAVE }],
  ["One letter", { search: "e" }],
  ["A rare word and a common one", { search: "deadlock database" }],
  ["A common word and a tag", { search: "database", tag: tagKey("work") }],
  ["Japanese", { search: "データベース" }],
  ["No match", { search: "database zzzzzzzzzzzz" }],
];
console.log(`${store.engine}, ${count} saves of ${TEXT_WORDS} words; milliseconds to build the whole answer`);
for (const [name, view] of cases) {
  const times: number[] = [];
  const before = process.cpuUsage();
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await libraryMessage(store, personId, { ...FIRST_PAGE, ...view });
    times.push(performance.now() - start);
  }
  times.sort((a, b) => a - b);
  const { user, system } = process.cpuUsage(before);
  const [median, slowest, cpu] = [times[RUNS >> 1], times.at(-1), (user + system) / 1000 / RUNS].map((ms) =>
    ms?.toFixed(1),
  );
  console.log(`${name.padEnd(32)} median ${median}, slowest ${slowest}, CPU in this process ${cpu}`);
}
await store.close();
rmSync(folder, { recursive: true });
