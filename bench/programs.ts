// The feed readers that more than one benchmark runs.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Place } from "../test/process.ts";
import { type Cost, importUrls, measure, measureFeedkeep } from "./measure.ts";

/** Has a program check all its feeds once. */
export type CheckAll = () => Promise<Cost>;

export async function setUpFeedkeep(place: Place, urls: string[]): Promise<CheckAll> {
  await importUrls(place, urls, "terminal");
  return () => measureFeedkeep(place, "poll");
}

export function setUpNewsboat(place: Place, urls: string[], threads: number): CheckAll {
  writeFileSync(join(place.folder, "urls"), urls.join("\n"));
  writeFileSync(join(place.folder, "config"), `reload-threads ${threads}\n`);
  return () => measure(place, ["newsboat", "-u", "urls", "-c", "cache.db", "-C", "config", "-x", "reload"]);
}

export function isInstalled(command: string): boolean {
  return !spawnSync(command, ["--help"], { stdio: "ignore" }).error;
}
