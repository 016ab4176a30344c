import { LRUCache } from "lru-cache";
import type { Follow } from "../follows/follows.ts";
import { SECOND } from "../time.ts";
import type { LoadAccess } from "./access.ts";
import { followsIn } from "./items.ts";

const TTL_MS = 10 * SECOND;
const MAX_FOLLOWS = 20_000;

/** `cached` answers from the last few seconds if it can. `load` asks anew, as for a feed that was just followed. */
export type VisibleFeeds = Record<"cached" | "load", (personId: number, feedId: number) => Promise<Follow | undefined>>;

/** Finds the follow through which a person sees a feed. A page's many icons thereby share one `loadAccess`. */
export function createVisibleFeeds(loadAccess: LoadAccess): VisibleFeeds {
  const cache = new LRUCache<number, Map<number, Follow>>({
    ttl: TTL_MS,
    ttlAutopurge: true,
    maxSize: MAX_FOLLOWS,
    sizeCalculation: ({ size }) => Math.min(size + 1, MAX_FOLLOWS),
    ignoreFetchAbort: true,
    async fetchMethod(personId) {
      const access = await loadAccess(personId, Date.now());
      const follows = access.admitted === false ? [] : followsIn(access);
      return new Map(follows.toReversed().map((follow) => [follow.feedId, follow]));
    },
  });
  return {
    cached: async (personId, feedId) => (await cache.forceFetch(personId)).get(feedId),
    load: async (personId, feedId) => (await cache.forceFetch(personId, { forceRefresh: true })).get(feedId),
  };
}
