import { readFileSync } from "node:fs";
import { totalmem } from "node:os";

/** Where the limit cannot be read. Node raises its limit at start, to at least this on the usual systems. */
const ASSUMED_OPEN_FILES = 4096;
/** A TLS connection and a usual document, with room for the rest of the process. */
const BYTES_PER_HOST = 2 * 2 ** 20;
const MIN_HOSTS = 8;
/** One core cannot keep more hosts than this busy. */
const MAX_HOSTS = 320;

interface Machine {
  openFiles: number;
  memoryBytes: number;
}

/** How many hosts a process checks at once. Half of its files are left for kept connections and everything else. */
export function hostsAtOnce(connectionsPerHost: number, { openFiles, memoryBytes }: Machine = thisMachine()): number {
  const fitting = Math.min(openFiles / 2 / connectionsPerHost, memoryBytes / BYTES_PER_HOST);
  return Math.floor(Math.max(MIN_HOSTS, Math.min(MAX_HOSTS, fitting)));
}

function thisMachine(): Machine {
  // `constrainedMemory` is a container's limit. Without one it is 0, undefined or a huge number.
  return { openFiles: openFileLimit(), memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Infinity) };
}

function openFileLimit(): number {
  try {
    return Number(
      /^Max open files\s+(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1] ?? ASSUMED_OPEN_FILES,
    );
  } catch {
    return ASSUMED_OPEN_FILES;
  }
}
