import dns from "node:dns/promises";
import PQueue from "p-queue";

/** Resolves to the addresses of a name, or to none. */
export type SystemLookup = (name: string) => Promise<string[]>;

export const getaddrinfo: SystemLookup = async (name) =>
  (await dns.lookup(name, { all: true }).catch(() => [])).map(({ address }) => address);

/** Whether a name is of a kind that only a local network gives out. */
export function looksLocal(name: string): boolean {
  return /^[^.]+$|\.(?:localhost|local|internal|lan|home\.arpa)$/.test(name);
}

/**
 * Runs one lookup at a time, local names first, and gives up after `timeoutMs`. libuv lends lookups two of its
 * threads, and the other one must stay free for the names of the chat platforms and the database.
 */
export function limitSystemLookup(lookup: SystemLookup, timeoutMs: number): SystemLookup {
  const queue = new PQueue({ concurrency: 1 });
  return (name) =>
    new Promise((resolve) => {
      const endsAt = performance.now() + timeoutMs;
      const timer = setTimeout(resolve, timeoutMs, []);
      const run = async (): Promise<void> => {
        resolve(performance.now() < endsAt ? await lookup(name) : []);
        clearTimeout(timer);
      };
      void queue.add(run, { priority: Number(looksLocal(name)) });
    });
}
