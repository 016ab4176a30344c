// Where the CPU time of `feedkeep poll` goes, in the work that peers.ts compares: 1,000 feeds on 100 hosts.
import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { join } from "node:path";
import { EXECUTABLE } from "../test/process.ts";
import { startFeedServer } from "./feeds.ts";
import { importUrls, measure, tempEnvironment } from "./measure.ts";
import { printTable } from "./table.ts";

/** A sample counts for the innermost function on its stack whose `name file` matches one of these. */
const PARTS: [label: string, pattern: RegExp][] = [
  ["Garbage collection, on the main thread", /^\(garbage collector\)/],
  ["SQLite", /better-sqlite3|sqlite-driver\.js|sqlite\/statements\.js/],
  ["rss-parser, with xml2js and sax", /^(?:parseString|write) .*node_modules\/(?:rss-parser|sax)\//],
  ["Identities", /entries\/identity\.js/],
  ["Reading the entries' fields", /parse\/(?:entry|dates|fields|present|xml\/item)/],
  ["Finding, hashing and repairing items", /sources\/(?:parse\/|read-response)/],
  ["Loading the program", /^preload |node:internal\/modules/],
  ["HTTP", /sources\/fetch\/|node:(?:_http|net|internal\/stream)/],
  ["Queueing and printing posts", /\/(?:src\/(?:posts|delivery|follows)|adapters)\//],
  ["Comparing entries and building queries", /\/src\/(?:feeds|store)\/|kysely|keyv/],
];
const OTHER = "Everything else on the main thread";
const THREADS = "Other threads: V8's compiler and collector, and disk flushes";

/** Seconds for each label. The main thread's are by the clock, so they include its waits for the disk. */
function timesOf({ nodes, samples = [], timeDeltas = [] }: Profiler.Profile): Map<string, number> {
  const labels = new Map<number, string | undefined>();
  const byId = new Map(nodes.map((node) => [node.id, node]));
  function label(id: number, outer: string): void {
    const { callFrame, children = [] } = byId.get(id) as Profiler.ProfileNode;
    const place = `${callFrame.functionName} ${callFrame.url}`;
    // An item's hash is made in entry.js too.
    const own = callFrame.functionName === "rawHashOf" ? undefined : PARTS.find(([, pattern]) => pattern.test(place));
    labels.set(id, callFrame.functionName === "(idle)" ? undefined : (own?.[0] ?? outer));
    for (const child of children) label(child, own?.[0] ?? outer);
  }
  label(nodes[0]?.id ?? 1, OTHER);
  const seconds = new Map<string, number>();
  for (const [index, id] of samples.entries()) {
    const part = labels.get(id);
    if (part) seconds.set(part, (seconds.get(part) ?? 0) + (timeDeltas[index] ?? 0) / 1e6);
  }
  return seconds;
}

const server = await startFeedServer(100);
const place = tempEnvironment();
await importUrls(place, server.urls(1000), "terminal");

async function shares(): Promise<string[]> {
  const flags = ["--cpu-prof", "--cpu-prof-name=poll.cpuprofile"];
  const { cpuSeconds } = await measure(place, [process.execPath, ...flags, EXECUTABLE, "poll"]);
  const times = timesOf(JSON.parse(readFileSync(join(place.folder, "poll.cpuprofile"), "utf8")));
  const onMainThread = [...PARTS.map(([label]) => label), OTHER].map((label) => times.get(label) ?? 0);
  const elsewhere = cpuSeconds - onMainThread.reduce((sum, seconds) => sum + seconds);
  return [...onMainThread, elsewhere].map((seconds) => `${Math.round((100 * seconds) / cpuSeconds)}%`);
}

const firstLoad = await shares();
await server.publish();
const oneNew = await shares();
server.close();
const labels = [...PARTS.map(([label]) => label), OTHER, THREADS];
printTable(
  ["Part", "First load", "One new entry in each"],
  labels.map((label, row) => [label, firstLoad[row] ?? "", oneNew[row] ?? ""]),
  1,
);
