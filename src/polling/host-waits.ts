import type { FetchFailure, Reader } from "../feeds/reader.ts";
import type { Store } from "../store/store.ts";
import { waitOf, waitUntil } from "../store/waits.ts";

type HostWait = (host: string) => Promise<number | null>;

/** Makes a reader that keeps each host's `Retry-After` in the database, for other processes and the next start. */
export function obeyingHosts(store: Store, createReader: (hostWait: HostWait) => Reader): Reader {
  // The next request to the host may start before the wait is committed.
  const unstored = new Map<string, number>();
  const reader = createReader(async (host) => unstored.get(host) ?? waitOf(store.db, `host:${host}`, Date.now()));

  async function noting<Result extends { kind: string; wait?: FetchFailure["wait"] }>(
    request: Promise<Result>,
  ): Promise<Result> {
    const result = await request;
    if (!result.wait) return result;
    const { host, until } = result.wait;
    unstored.set(host, until);
    await store
      .write((db) => waitUntil(db, `host:${host}`, Math.ceil(until)))
      // When the write fails, the wait stays in memory.
      .then(
        () => unstored.delete(host),
        () => {},
      );
    return result;
  }

  return {
    check: (...args) => noting(reader.check(...args)),
    find: (typed) => noting(reader.find(typed)),
    page: (url) => noting(reader.page(url)),
    close: () => reader.close(),
  };
}
