import { backOff } from "../time.ts";

export interface Intervals {
  POLL_INTERVAL: number;
  POLL_INTERVAL_MAX: number;
}

export interface FeedActivity {
  failures: number;
  /** Since it last had something new. */
  quietMs: number;
  freshForMs: number | null;
  /** Feeds that were imported together are first checked together, and must then drift apart. */
  first: boolean;
}

/** A feed that has been quiet for twelve hours is checked every half hour. */
const QUIET_PER_GAP = 24;

/** How long until a feed's next check. `random` is from 0 to 1. */
export function nextInterval(pulse: FeedActivity, intervals: Intervals, random: number): number {
  const { POLL_INTERVAL: shortest, POLL_INTERVAL_MAX: longest } = intervals;
  const own = pulse.failures > 0 ? backOff(pulse.failures, shortest, longest) : pulse.quietMs / QUIET_PER_GAP;
  const gap = Math.min(longest, Math.max(shortest, own, pulse.freshForMs ?? 0));
  const jitter = gap * (pulse.first ? 1 : pulse.failures > 0 ? 0.2 : 0.02);
  const from = Math.max(shortest, Math.min(gap, longest - (pulse.first ? gap / 2 : jitter)));
  return Math.round(from + (Math.min(longest, gap + jitter) - from) * random);
}
