import type { Generated } from "kysely";
import type { Flag } from "./flag.ts";

/** A person who has used the web reader. */
export interface ReadersTable {
  personId: number;
  /** Entries that arrived before this time began as read. */
  startedAt: number;
  /** Roughly when they last loaded a page. Null if they have not since `startedAt`. */
  visitedAt: number | null;
  /** Whether scrolling past an entry, or opening it, leaves it unread. */
  marksByHand: Generated<Flag>;
  /** Whether streams are shown as lists of headlines. */
  headlines: Generated<Flag>;
  /** JSON of `UndoRecord` in unread/marking/mark-all.ts, for their latest "Mark all as read", and its time. */
  undo: string | null;
  undoAt: number | null;
}

/**
 * How far a person has read a feed. A feed's entries are stored under its lock, so within one feed the order of ids is
 * the order of arrival, also on PostgreSQL, where the ids of different feeds can be committed out of order.
 */
export interface WatermarksTable {
  personId: number;
  feedId: number;
  /** Entries up to this id are read, and later ones unread, except for `marks`. Null until the feed has a baseline. */
  readThrough: number | null;
  /** How many entries of the awaited baseline are to be unread. */
  backlog: Generated<number>;
  /** Since when the person has not had the feed in the reader. */
  hiddenSince: number | null;
}

/** An exception to a watermark: an entry above it that is read, or another that is unread. */
export interface MarksTable {
  entryId: number;
  personId: number;
  /** The watermark's feed. For an entry of a follow's former feed, which is read unless marked, the present feed. */
  feedId: number;
  read: Flag;
}
