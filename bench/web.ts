// `feedkeep poll` beside curl and newsboat, on a generated web with DNS and TLS. Arguments: the programs to run, by default
// all, and `feeds=N`, by default 1,000.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Place } from "../test/process.ts";
import { readArguments } from "./arguments.ts";
import { type Cost, measure, tempEnvironment } from "./measure.ts";
import { type CheckAll, isInstalled, setUpFeedkeep, setUpNewsboat } from "./programs.ts";
import { COST_HEADINGS, costCells, countCell, printTable, ratioCell } from "./table.ts";
import { enterNamespace } from "./web/namespace.ts";
import { FIRST_ETAG } from "./web/sites.ts";
import { startWeb } from "./web/web.ts";

const PEER_CONCURRENCY = 64;
const CURL_COULD_NOT_RESOLVE = 6;

function setUpCurl(place: Place, urls: string[]): CheckAll {
  writeFileSync(join(place.folder, "urls"), urls.map((url) => `url ${url}\noutput /dev/null\n`).join(""));
  const parallel = ["--parallel", "--parallel-immediate", "--parallel-max", String(PEER_CONCURRENCY)];
  const command = ["curl", "--no-progress-meter", "--compressed", ...parallel, "--config", "urls"];
  let validator: string[] = [];
  return async () => {
    const cost = await measure(place, [...command, ...validator], CURL_COULD_NOT_RESOLVE);
    // curl remembers nothing between runs. Sites without an ETag ignore the header.
    validator = ["--header", `If-None-Match: ${FIRST_ETAG}`];
    return cost;
  };
}

const PROGRAMS = {
  feedkeep: setUpFeedkeep,
  curl: setUpCurl,
  newsboat: (place: Place, urls: string[]) => setUpNewsboat(place, urls, PEER_CONCURRENCY),
};

const { programs, feeds = 1000 } = readArguments(Object.keys(PROGRAMS), ["feeds"]);
enterNamespace();
const web = await startWeb(feeds);

const checks = new Map<string, CheckAll>();
for (const [name, setUp] of Object.entries(PROGRAMS)) {
  if (programs.length > 0 && !programs.includes(name)) continue;
  if (name === "feedkeep" || isInstalled(name)) checks.set(name, await setUp(tempEnvironment(web.env), web.urls));
  else console.error(`${name} is not installed, and is left out.`);
}

const rows: string[][] = [];
for (const round of ["First load", "Nothing new"]) {
  let work = `${round}, ${countCell(feeds)} feeds`;
  let feedkeep: Cost | undefined;
  for (const [name, checkAll] of checks) {
    const cost = await checkAll();
    const missed = await web.countMissed();
    console.error(JSON.stringify({ program: name, round, missed, ...cost }));
    const ratios = [
      ratioCell(feedkeep?.cpuSeconds, cost.cpuSeconds),
      ratioCell(feedkeep?.wallSeconds, cost.wallSeconds),
    ];
    rows.push([work, name === "feedkeep" ? "Feedkeep" : name, ...costCells(cost), countCell(missed), ...ratios]);
    if (name === "feedkeep") feedkeep = cost;
    work = "";
  }
}
web.close();
printTable(["Work", "Program", ...COST_HEADINGS, "Missed", "Feedkeep's CPU ÷ its", "Feedkeep's wall ÷ its"], rows, 2);
