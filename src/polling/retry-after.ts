import type { RetryAfterLookup } from "../sources/fetch/host-limiter.ts";
import type { Fetcher, FetchFailure } from "../sources/fetcher.ts";
import type { Store } from "../store/store.ts";
import { blockUntil, listWaits } from "../store/waits.ts";
import { SECOND } from "../time.ts";

/** Makes a fetcher that keeps each host's `Retry-After` in the database, for other processes and the next start. */
export function withStoredRetryAfter(
  store: Store,
  createFetcher: (getRetryAfter: RetryAfterLookup) => Fetcher,
): Fetcher {
  // The fetcher remembers each `Retry-After` that it receives, so those of other processes can be cached for a second.
  let asked: { at: number; waits: Promise<Map<string, number>> } | undefined;

  const fetcher = createFetcher(async (host) => {
    const now = Date.now();
    if (!asked || Math.abs(now - asked.at) > SECOND) asked = { at: now, waits: listWaits(store.db, "host:", now) };
    return (await asked.waits).get(`host:${host}`) ?? null;
  });

  async function noting<Result extends { kind: string; retryAfter?: FetchFailure["retryAfter"] }>(
    request: Promise<Result>,
  ): Promise<Result> {
    const result = await request;
    const { retryAfter: wait } = result;
    // A fetcher never rejects, and this process obeys the wait whether or not it could be stored.
    if (wait) await store.write((db) => blockUntil(db, `host:${wait.host}`, Math.ceil(wait.until))).catch(() => {});
    return result;
  }

  return {
    check: (...args) => noting(fetcher.check(...args)),
    find: (...args) => noting(fetcher.find(...args)),
    fetchPage: (url) => noting(fetcher.fetchPage(url)),
    fetchHead: (url) => noting(fetcher.fetchHead(url)),
    fetchIcon: (url) => noting(fetcher.fetchIcon(url)),
    postForm: (url, form) => noting(fetcher.postForm(url, form)),
    close: () => fetcher.close(),
  };
}
