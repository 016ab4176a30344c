import { backOff } from "../time.ts";

export interface Intervals {
  POLL_INTERVAL: number;
  POLL_INTERVAL_MIN: number;
  POLL_INTERVAL_MAX: number;
  /** Without it no hub can push. */
  PUBLIC_URL?: string;
}

export interface FeedActivity {
  /** Failed checks in a row. */
  failures: number;
  /** The time since the feed last had a new entry. */
  quietMs: number;
  /** How long the server or the document says that the feed may be cached. */
  freshForMs: number | null;
  /** Whether this was its first check. Feeds imported together get more jitter then, so that they drift apart. */
  first: boolean;
  /** Whether its hub can be relied on to push what is new. */
  pushed?: boolean;
  /** The shortest `every:` of its follows, and 1 when all of them have that option. */
  everyMs?: number | null;
  everyOnly?: number;
}

/** The interval is the time since the last new entry divided by this: half an hour after twelve quiet hours. */
const QUIET_TIME_PER_INTERVAL = 24;

/** How long until a feed's next check. `random` is from 0 to 1. */
export function nextInterval(activity: FeedActivity, intervals: Intervals, random: number): number {
  const { everyMs, everyOnly, failures } = activity;
  const usual = usualInterval(activity, intervals, random);
  if (!everyMs) return usual;
  // POLL_INTERVAL_MIN may have been raised since the option was set.
  const every = Math.max(everyMs, intervals.POLL_INTERVAL_MIN);
  const asked = Math.max(every, backOff(failures, every, intervals.POLL_INTERVAL_MAX));
  return everyOnly ? asked : Math.min(asked, usual);
}

function usualInterval(activity: FeedActivity, intervals: Intervals, random: number): number {
  const { failures, quietMs, freshForMs, first, pushed } = activity;
  const { POLL_INTERVAL: shortest, POLL_INTERVAL_MAX: longest } = intervals;
  const wanted = failures > 0 ? backOff(failures, shortest, longest) : quietMs / QUIET_TIME_PER_INTERVAL;
  const interval = Math.min(longest, Math.max(shortest, wanted, pushed ? longest : (freshForMs ?? 0)));
  const jitter = interval * (first ? 1 : failures > 0 ? 0.2 : 0.02);
  const from = Math.max(shortest, Math.min(interval, longest - (first ? interval / 2 : jitter)));
  return Math.round(from + (Math.min(longest, interval + jitter) - from) * random);
}
