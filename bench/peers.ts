// `feedkeep poll` beside newsboat, rss2email and a bare request loop. Arguments: the programs to run, by default all.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startFeedServer } from "./feeds.ts";
import { type Cost, importUrls, measure, measureFeedkeep, tempEnvironment } from "./measure.ts";

const HOSTS = 100;

/** Sets a program up with these feeds, and returns a function that has it check them all once. */
type Program = (urls: string[]) => Promise<() => Promise<Cost>>;

const programs: Record<string, Program> = {
  async feedkeep(urls) {
    const place = tempEnvironment();
    await importUrls(place, urls, "terminal");
    return () => measureFeedkeep(place, "poll");
  },
  async newsboat(urls) {
    const place = tempEnvironment();
    writeFileSync(join(place.folder, "urls"), urls.join("\n"));
    writeFileSync(join(place.folder, "config"), "reload-threads 8\n");
    return () => measure(place, "newsboat", "-u", "urls", "-c", "cache.db", "-C", "config", "-x", "reload");
  },
  async r2e(urls) {
    const place = tempEnvironment();
    const feeds = urls.map((url, n) => `[feed.f${n}]\nurl = ${url}\n`);
    writeFileSync(
      join(place.folder, "config"),
      ["[DEFAULT]\nto = bench@example.com\nverbose = error\n", ...feeds].join("\n"),
    );
    return () => measure(place, "r2e", "-c", "config", "-d", "data.json", "run", "--no-send");
  },
  async bare(urls) {
    const place = tempEnvironment();
    writeFileSync(join(place.folder, "urls"), urls.join("\n"));
    return () =>
      measure(place, process.execPath, fileURLToPath(new URL("./bare-loop.js", import.meta.url)), "urls", '"v0"');
  },
};

const PLANS = [
  { name: "feedkeep", feeds: 1000, rounds: ["first load", "one new entry in each", "nothing changed"] },
  { name: "newsboat", feeds: 1000, rounds: ["first load", "one new entry in each", "nothing changed"] },
  { name: "feedkeep", feeds: 10_000, rounds: ["first load", "nothing changed"] },
  // rss2email takes far too long to load the full documents. A 304 response costs it the same whatever their size.
  { name: "r2e", feeds: 10_000, entries: 1, rounds: ["first load of 1-entry feeds", "nothing changed"] },
  { name: "bare", feeds: 10_000, rounds: ["nothing changed"] },
];

const chosen = process.argv.slice(2);
const rows: object[] = [];
for (const { name, feeds, entries = 20, rounds } of PLANS) {
  if (chosen.length > 0 && !chosen.includes(name) && !chosen.includes(`${name}:${feeds}`)) continue;
  if (["newsboat", "r2e"].includes(name) && spawnSync(name, ["--help"]).error) {
    console.log(`${name} is not installed, and is left out.`);
    continue;
  }
  const server = await startFeedServer(HOSTS);
  const checkAll = await (programs[name] as Program)(server.urls(feeds, () => entries));
  for (const roundName of rounds) {
    if (roundName === "one new entry in each") await server.publish();
    const before = await server.requests();
    const cost = await checkAll();
    rows.push({ program: name, feeds, roundName, requests: (await server.requests()) - before, ...cost });
    console.error(JSON.stringify(rows.at(-1)));
  }
  server.close();
}
console.table(rows);
