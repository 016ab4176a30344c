// When a corrected entry's messages are edited. The entry's row always holds its latest text, and an edit shows that.
import { DAY, SECOND } from "../../time.ts";

const FIRST_CORRECTIONS = 3;
/** These are edited in at once too, so that an entry that is updated between all checks does not look abandoned. */
const MILESTONES = [16, 64, 256];
const SHORTEST_DELAY = 3 * SECOND;

export interface Correction {
  entryId: number;
  /** How often the entry has been corrected, this time included. */
  count: number;
  /** Set when only these follows show what has changed (revisions.ts). */
  followIds?: number[];
}

/**
 * How long an entry must stay as it is before its messages are edited. A further correction starts the delay again. It
 * is longer than the gap between checks, so text that changes on every request never gets to its end, and it grows, so
 * text that changes on every few requests stops getting there too.
 */
export function editDelay(count: number, checkGapMs: number): number {
  if (count <= FIRST_CORRECTIONS || MILESTONES.includes(count)) return 0;
  return Math.round(Math.max(SHORTEST_DELAY, 2 * checkGapMs, Math.min(DAY, (checkGapMs * count) / 8)));
}
