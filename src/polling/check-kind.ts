// Which checks do more than ask a feed whether it has changed.
import { type FeedRow, hasBaseline } from "../feeds/feeds.ts";
import { DAY, HOUR } from "../time.ts";

const UNCONDITIONAL_PERIOD_MS = 3 * DAY;
/** Its multiples, without their whole part, are evenly spread for any run of ids. */
const GOLDEN_RATIO = 0.618033988749895;
/** The numbers of failed checks after which a page is searched for its feed. */
const DISCOVERY_AFTER_FAILURES = new Set([0, 1, 2, 4, 8, 16, 64, 256]);

/**
 * Whether to fetch the whole document. Only that gives a baseline. Some servers answer 304 for ever, so it is also
 * done at the first check in each period, which begins at a different time for each feed.
 */
export function isUnconditional(
  feed: Pick<FeedRow, "id" | "primed" | "checkedAt" | "failingSince">,
  now: number,
): boolean {
  if (!hasBaseline(feed)) return true;
  const periodAt = (time: number): number => Math.floor(time / UNCONDITIONAL_PERIOD_MS + feed.id * GOLDEN_RATIO);
  // The check that failed first may have been the unconditional one.
  const lastRead = feed.failingSince === null ? (feed.checkedAt ?? 0) : feed.failingSince - HOUR;
  return periodAt(lastRead) !== periodAt(now);
}

/** Whether the URL may be a home page that was imported in place of its feed. */
export function mayDiscover(feed: Pick<FeedRow, "primed" | "revision" | "failures">): boolean {
  return feed.revision === 0 && !hasBaseline(feed) && DISCOVERY_AFTER_FAILURES.has(feed.failures);
}
