// `feedkeep poll` beside newsboat, rss2email and a bare request loop, over plain HTTP. Arguments: the programs to run, by
// default all (`feedkeep:1000` picks one size); `hosts=N` for that many hosts only; `feeds=N` to cap the feeds, as a trial;
// `runs=N` to let the programs take turns N times, and show each one's median run.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Place } from "../test/process.ts";
import { readArguments } from "./arguments.ts";
import { startFeedServer } from "./feeds.ts";
import { type Cost, measure, tempEnvironment } from "./measure.ts";
import { type CheckAll, isInstalled, setUpFeedkeep, setUpNewsboat } from "./programs.ts";
import { COST_HEADINGS, costCells, countCell, printTable, ratioCell } from "./table.ts";

const PROGRAMS = {
  feedkeep: { label: "Feedkeep", setUp: setUpFeedkeep },
  newsboat: { label: "newsboat", setUp: (place: Place, urls: string[]) => setUpNewsboat(place, urls, 8) },
  r2e: { label: "rss2email", setUp: setUpRss2email },
  bare: { label: "Bare loop", setUp: setUpBareLoop },
};

function setUpRss2email(place: Place, urls: string[]): CheckAll {
  const feeds = urls.map((url, n) => `[feed.f${n}]\nurl = ${url}\n`);
  const config = ["[DEFAULT]\nto = bench@example.com\nverbose = error\n", ...feeds];
  writeFileSync(join(place.folder, "config"), config.join("\n"));
  return () => measure(place, ["r2e", "-c", "config", "-d", "data.json", "run", "--no-send"]);
}

function setUpBareLoop(place: Place, urls: string[]): CheckAll {
  writeFileSync(join(place.folder, "urls"), urls.join("\n"));
  const script = fileURLToPath(new URL("./bare-loop.js", import.meta.url));
  return () => measure(place, [process.execPath, script, "urls", '"v0"']);
}

const ROUNDS = ["First load", "One new entry in each", "Nothing changed"] as const;

interface Plan {
  name: keyof typeof PROGRAMS;
  feeds: number;
  hostCounts: number[];
  rounds: readonly (typeof ROUNDS)[number][];
  /** The entries of each feed in a first load that only prepares the rounds, and is not reported. */
  primedWith?: number;
}

const PLANS: Plan[] = [
  { name: "feedkeep", feeds: 1000, hostCounts: [100, 1], rounds: ROUNDS },
  { name: "newsboat", feeds: 1000, hostCounts: [100, 1], rounds: ROUNDS },
  { name: "feedkeep", feeds: 10_000, hostCounts: [100], rounds: ["Nothing changed"], primedWith: 20 },
  // rss2email takes far too long to load the full documents. A 304 response costs it the same whatever their size.
  { name: "r2e", feeds: 10_000, hostCounts: [100], rounds: ["Nothing changed"], primedWith: 1 },
  { name: "bare", feeds: 10_000, hostCounts: [100], rounds: ["Nothing changed"] },
];

const namesOf = ({ name, feeds }: Plan): string[] => [name, `${name}:${feeds}`];
const chosen = readArguments([...new Set(PLANS.flatMap(namesOf))], ["hosts", "feeds", "runs"]);

/** The costs of each program, under the JSON of the cells that describe their work. */
const results = new Map<string, Map<Plan["name"], Cost[]>>();

async function run({ name, rounds, primedWith, ...plan }: Plan, hosts: number): Promise<void> {
  const feeds = Math.min(plan.feeds, chosen.feeds ?? plan.feeds);
  const server = await startFeedServer(hosts);
  const urls = server.urls(feeds, () => primedWith ?? 20);
  const checkAll = await PROGRAMS[name].setUp(tempEnvironment(), urls);
  if (primedWith) await checkAll();
  for (const round of rounds) {
    if (round === "One new entry in each") await server.publish();
    const before = await server.requests();
    const cost = await checkAll();
    const requests = (await server.requests()) - before;
    console.error(JSON.stringify({ program: name, feeds, hosts, round, requests, ...cost }));
    if (requests < feeds) throw new Error(`${name} asked for only ${requests} of ${feeds} feeds.`);
    const work = JSON.stringify([round, `${countCell(feeds)} on ${hosts === 1 ? "one host" : `${hosts} hosts`}`]);
    const byProgram = results.get(work) ?? new Map<Plan["name"], Cost[]>();
    results.set(work, byProgram.set(name, [...(byProgram.get(name) ?? []), cost]));
  }
  server.close();
}

const plans = PLANS.filter((plan) => {
  if (chosen.programs.length > 0 && !namesOf(plan).some((name) => chosen.programs.includes(name))) return false;
  const isMissing = ["newsboat", "r2e"].includes(plan.name) && !isInstalled(plan.name);
  if (isMissing) console.error(`${plan.name} is not installed, and is left out.`);
  return !isMissing;
});
// Each run adds a listener that removes its folder.
process.setMaxListeners(0);
for (let turn = 0; turn < (chosen.runs ?? 1); turn++) {
  for (const plan of plans) for (const hosts of chosen.hosts ? [chosen.hosts] : plan.hostCounts) await run(plan, hosts);
}

const median = (costs: Cost[] = []): Cost | undefined =>
  costs.toSorted((one, other) => one.cpuSeconds - other.cpuSeconds)[Math.floor(costs.length / 2)];

const rows = [...results].flatMap(([work, byProgram]) =>
  [...byProgram].map(([name, costs], n) => {
    const cost = median(costs) as Cost;
    return [
      ...(n === 0 ? (JSON.parse(work) as string[]) : ["", ""]),
      PROGRAMS[name].label,
      ...costCells(cost),
      name === "feedkeep" ? "" : ratioCell(cost.cpuSeconds, median(byProgram.get("feedkeep"))?.cpuSeconds),
    ];
  }),
);
printTable(["Work", "Feeds", "Program", ...COST_HEADINGS, "Its CPU ÷ Feedkeep's"], rows, 3);
