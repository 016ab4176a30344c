// A page carries the id of the last entry that each of its feeds had, so that "Mark all as read" spares what came
// later. One id for all feeds would not do: on PostgreSQL, another feed's entry with a lower id may be committed later.
import type { FeedState } from "../feed-states.ts";

/** As many as fit in a form. */
const MAX_FEEDS = 3000;

/** The last entry's id, by feed. */
export type Snapshot = ReadonlyMap<number, number>;

/** Pairs in base 36: the distance from the feed id before, and the entry's id. */
export function encodeSnapshot(feeds: readonly FeedState[]): string {
  return feeds
    .toSorted((a, b) => b.count - a.count)
    .slice(0, MAX_FEEDS)
    .sort((a, b) => a.feedId - b.feedId)
    .map(
      ({ feedId, latestId }, i, all) => `${(feedId - (all[i - 1]?.feedId ?? 0)).toString(36)}.${latestId.toString(36)}`,
    )
    .join("_");
}

/** Null for anything that `encodeSnapshot` does not write. */
export function decodeSnapshot(text: string): Snapshot | null {
  const snapshot = new Map<number, number>();
  let feedId = 0;
  for (const pair of text.split("_")) {
    const [, distance, entryId] = /^([\da-z]{1,10})\.([\da-z]{1,10})$/.exec(pair) ?? [];
    if (!distance || !entryId) return null;
    feedId += Number.parseInt(distance, 36);
    snapshot.set(feedId, Number.parseInt(entryId, 36));
  }
  return snapshot;
}
