import { setTimeout } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { Follow } from "../follows/follows.ts";
import { rulesKey, rulesOf } from "../options/filter/rules.ts";
import type { Db } from "../store/tables.ts";
import { MINUTE } from "../time.ts";
import { byFeed, type FeedState, loadFeedStates } from "./feed-states.ts";
import { isUnfiltered, passingIds } from "./filters.ts";
import { marksAutomatically } from "./readers.ts";
import { unreadIds } from "./watermarks.ts";

/** Counting a feed stops at `few` while the person has at most `fewFeeds` feeds, and otherwise at `many`. */
const CAP = { few: 1000, many: 100, fewFeeds: 100 };
/** How many of a feed's unread entries are put to its filters. */
const MAX_JUDGED = 300;
/** How long a page waits for filters. What they find later is kept for the next page. */
const FILTER_WAIT_MS = 300;
/** An entry that is edited, or that is deleted behind the cap, can change a result without changing its key. */
const JUDGED_TTL_MS = 10 * MINUTE;

interface UnreadCount {
  count: number;
  /** Whether counting stopped early, so that there may be more. */
  more: boolean;
}

/** What one person has not read, at one moment. */
export interface Unread {
  personId: number;
  automatic: boolean;
  /** How many unread entries a view of these follows has. A feed that is followed twice counts once. */
  countOf(follows: readonly Follow[]): UnreadCount;
  statesOf(follows: readonly Follow[]): FeedState[];
}

export type LoadUnread = (personId: number, follows: readonly Follow[]) => Promise<Unread>;

interface Judged {
  passing: Map<number, number[]>;
  more: boolean;
}

export function createUnreadLoader(db: Db): LoadUnread {
  const cache = new LRUCache<string, { key: string; judged: Promise<Judged | null> }>({
    maxSize: 20_000,
    sizeCalculation: () => 1,
    ttl: JUDGED_TTL_MS,
  });

  /** Null on a failure, which the view of that feed reports. It must not take down every page with a menu. */
  function judgeFeed(personId: number, state: FeedState, follows: Follow[]): Promise<Judged | null> {
    const slot = `${personId} ${state.feedId}`;
    const key = JSON.stringify([state, follows.map(({ id, options }) => [id, rulesKey(rulesOf(options))])]);
    const cached = cache.get(slot);
    if (cached?.key === key) return cached.judged;
    const judged = unreadIds(db, personId, state.feedId, MAX_JUDGED + 1)
      .then(async (ids) => ({
        passing: await passingIds(db, follows, ids.slice(0, MAX_JUDGED)),
        more: ids.length > MAX_JUDGED,
      }))
      .catch(() => null);
    cache.set(slot, { key, judged });
    return judged;
  }

  async function judgeFeeds(personId: number, states: FeedState[], follows: Follow[]): Promise<Map<number, Judged>> {
    const [filtered, results] = [byFeed(follows), new Map<number, Judged>()];
    const end = performance.now() + FILTER_WAIT_MS;
    let timeout: Promise<null> | undefined;
    for (const state of states) {
      const ofFeed = filtered.get(state.feedId);
      if (!ofFeed || state.count === 0) continue;
      timeout ??= setTimeout(FILTER_WAIT_MS, null, { ref: false });
      const judged = await Promise.race([judgeFeed(personId, state, ofFeed), timeout]);
      if (judged) results.set(state.feedId, judged);
      if (performance.now() > end) break;
    }
    return results;
  }

  return async (personId, all) => {
    const cap = new Set(all.map(({ feedId }) => feedId)).size <= CAP.fewFeeds ? CAP.few : CAP.many;
    const [automatic, list] = await Promise.all([
      marksAutomatically(db, personId),
      loadFeedStates(db, personId, all, cap),
    ]);
    const states = new Map(list.map((state) => [state.feedId, state]));
    const judged = await judgeFeeds(
      personId,
      list,
      all.filter((follow) => !isUnfiltered(follow)),
    );

    function countFeed(feedId: number, follows: Follow[]): UnreadCount {
      const count = states.get(feedId)?.count ?? 0;
      if (count === 0 || follows.some(isUnfiltered)) return { count: Math.min(count, cap - 1), more: count === cap };
      const { passing, more = true } = judged.get(feedId) ?? {};
      return { count: new Set(follows.flatMap(({ id }) => passing?.get(id) ?? [])).size, more };
    }

    return {
      personId,
      automatic,
      countOf(follows) {
        const total = { count: 0, more: false };
        for (const [feedId, ofFeed] of byFeed(follows)) {
          const { count, more } = countFeed(feedId, ofFeed);
          total.count += count;
          total.more ||= more;
        }
        return total;
      },
      statesOf: (follows) => [...byFeed(follows).keys()].flatMap((feedId) => states.get(feedId) ?? []),
    };
  };
}
