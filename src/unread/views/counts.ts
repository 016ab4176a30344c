import type { Follow } from "../../follows/follows.ts";
import type { Db } from "../../store/tables.ts";
import { byFeed, type FeedState, loadFeedStates } from "../feed-states.ts";
import { isUnfiltered } from "../filters.ts";
import { marksAutomatically } from "../readers.ts";
import { createFilteredLoader } from "./filtered-counts.ts";

/** Counting a feed stops at `few` while the person has at most `fewFeeds` feeds, and otherwise at `many`. */
const CAP = { few: 1000, many: 100, fewFeeds: 100 };
/** How many of a feed's unread entries are put to its filters. */
const MAX_JUDGED = 300;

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
  /** Whether filters are still at work on the unread entries of any of these follows. */
  isPending(follows: readonly Follow[]): boolean;
  /** Whether the follow's filter lets an entry through, if counting has found that out. */
  passes(follow: Follow, entryId: number): boolean | undefined;
}

export type LoadUnread = (personId: number, follows: readonly Follow[]) => Promise<Unread>;

export function createUnreadLoader(db: Db): LoadUnread {
  const loadFiltered = createFilteredLoader(db);

  return async (personId, all) => {
    const cap = new Set(all.map(({ feedId }) => feedId)).size <= CAP.fewFeeds ? CAP.few : CAP.many;
    const [automatic, list] = await Promise.all([
      marksAutomatically(db, personId),
      loadFeedStates(db, personId, all, cap),
    ]);
    const states = new Map(list.map((state) => [state.feedId, state]));
    const filtered = all.filter((follow) => !isUnfiltered(follow));
    const judged = await loadFiltered(personId, list, filtered, Math.min(MAX_JUDGED, cap - 1));

    function countFeed(feedId: number, follows: Follow[]): UnreadCount {
      const count = states.get(feedId)?.count ?? 0;
      if (count === 0 || follows.some(isUnfiltered)) return { count: Math.min(count, cap - 1), more: count === cap };
      const { passing, more = true } = judged.get(feedId) ?? {};
      const lists = follows.map(({ id }) => passing?.get(id) ?? []);
      return { count: lists.length > 1 ? new Set(lists.flat()).size : (lists[0]?.length ?? 0), more };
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
      isPending: (follows) =>
        follows.some((one) => !isUnfiltered(one) && !judged.has(one.feedId) && Boolean(states.get(one.feedId)?.count)),
      passes({ id, feedId }, entryId) {
        const { ids, passing } = judged.get(feedId) ?? {};
        return ids?.includes(entryId) ? passing?.get(id)?.includes(entryId) : undefined;
      },
      statesOf: (follows) => [...byFeed(follows).keys()].flatMap((feedId) => states.get(feedId) ?? []),
    };
  };
}
