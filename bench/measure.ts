import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { EXECUTABLE, type Place } from "../test/process.ts";

export interface Cost {
  cpuSeconds: number;
  wallSeconds: number;
  peakMB: number;
}

export function tempEnvironment(env: Place["env"] = {}): Place {
  const folder = mkdtempSync(join(tmpdir(), "feedkeep-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return { folder, env: { HOME: folder, ALLOW_PRIVATE_HOSTS: "127.0.0.0/8", ...env } };
}

/** Runs a program under GNU time, which counts all its threads. Throws unless it exits with 0 or `allowedStatus`. */
export async function measure({ folder, env }: Place, command: string[], allowedStatus = 0): Promise<Cost> {
  const report = join(folder, "time.txt");
  await promisify(execFile)("/usr/bin/time", ["-q", "-o", report, "-f", "%U %S %e %M", ...command], {
    cwd: folder,
    env: { PATH: process.env.PATH, LANG: "C.UTF-8", ...env },
    maxBuffer: 2 ** 30,
  }).catch((error: { code?: unknown }) => {
    if (error.code !== allowedStatus) throw error;
  });
  const [user = 0, system = 0, wallSeconds = 0, peakKB = 0] = readFileSync(report, "utf8").split(" ").map(Number);
  return { cpuSeconds: round(user + system), wallSeconds, peakMB: Math.round(peakKB / 1024) };
}

/** The CPU time so far of all its threads, and of its children that have ended. Linux only. */
export function cpuSecondsOf(pid: number | undefined): number {
  const ticks = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]?.split(" ").slice(11, 15) ?? [];
  return ticks.reduce((sum, count) => sum + Number(count), 0) / 100;
}

export function measureFeedkeep(place: Place, ...args: string[]): Promise<Cost> {
  return measure(place, [process.execPath, EXECUTABLE, ...args]);
}

export async function importUrls(place: Place, urls: string[], channel: string): Promise<void> {
  writeFileSync(join(place.folder, "urls.txt"), urls.join("\n"));
  await measureFeedkeep(place, "import", "urls.txt", "--to", channel);
}

export function percentile(values: readonly number[], percent: number): number {
  return round(values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1] ?? Number.NaN);
}

export function round(value: number): number {
  return Math.round(value * 100) / 100;
}
