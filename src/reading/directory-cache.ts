import { LRUCache } from "lru-cache";
import { SECOND } from "../time.ts";

/** How long a failed lookup is cached, so that a platform that is down is not asked again for every page. */
const FAILURE_TTL_MS = 10 * SECOND;
const MAX_LOOKUPS = 50_000;

/** The result of the lookup with this key that began less than `ttlMs` ago, or of a new one. Null when it failed. */
export type DirectoryCache = <T>(
  key: string,
  ttlMs: number,
  now: number,
  lookUp: () => Promise<T>,
) => Promise<T | null>;

/** Caches what platforms say about members and channels. `onFailure` is called once for a run of failures. */
export function createDirectoryCache(onFailure: (error: unknown) => void): DirectoryCache {
  // Expiry goes by the caller's `now`, not by the cache's own clock. Unlike `max`, `maxSize` allocates nothing ahead.
  const cache = new LRUCache<string, { result: Promise<unknown>; expiresAt: number }>({
    maxSize: MAX_LOOKUPS,
    sizeCalculation: () => 1,
  });
  let failedAt = 0;

  return <T>(key: string, ttlMs: number, now: number, lookUp: () => Promise<T>) => {
    const cached = cache.get(key);
    if (cached && cached.expiresAt > now) return cached.result as Promise<T | null>;
    const result = lookUp().catch((error: unknown) => {
      entry.expiresAt = now + FAILURE_TTL_MS;
      if (now - failedAt > FAILURE_TTL_MS) onFailure(error);
      failedAt = now;
      return null;
    });
    const entry = { result, expiresAt: now + ttlMs };
    cache.set(key, entry);
    return result;
  };
}
