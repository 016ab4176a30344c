// The reader goes on showing what a follow's former feeds listed before it was moved.
import { findCopies } from "../feeds/entries/copies.ts";
import { parseIdentity } from "../feeds/entries/identity.ts";
import type { Follow } from "../follows/follows.ts";
import { listFormerFeeds } from "../follows/moves/former-feeds.ts";
import type { Db } from "../store/tables.ts";
import type { EntryFilter, EntryRow } from "./stream/entries.ts";

export interface History {
  /** The follows' feeds and former feeds. */
  feedIds: number[];
  /** The follow through which an entry is visible, and the feeds that it has had since the entry's. */
  followOf(entry: { feedId: number | null; seenAt: number }): { follow: Follow; laterFeedIds: number[] } | undefined;
}

export async function loadHistory(db: Db, follows: readonly Follow[]): Promise<History> {
  const moved = follows.filter(({ formerUrls }) => formerUrls.length > 0);
  const byId = new Map(moved.map((follow) => [follow.id, follow]));
  const formers = await listFormerFeeds(db, [...byId.keys()]);
  return {
    feedIds: [...new Set([...follows, ...formers].map(({ feedId }) => feedId))],
    followOf({ feedId, seenAt }) {
      const current = follows.find((follow) => follow.feedId === feedId);
      if (current) return { follow: current, laterFeedIds: [] };
      const index = formers.findIndex((former) => former.feedId === feedId && seenAt <= former.movedAt);
      const follow = byId.get(formers[index]?.followId ?? 0);
      if (!follow) return undefined;
      const later = formers.slice(0, index).filter(({ followId }) => followId === follow.id);
      return { follow, laterFeedIds: [follow, ...later].map((one) => one.feedId) };
    },
  };
}

/** Gives `filter` a former feed's entries as those of the follow's present feed, unless a later feed has a copy. */
export function withHistory(db: Db, follows: readonly Follow[], history: History, filter: EntryFilter): EntryFilter {
  const present = new Set(follows.map(({ feedId }) => feedId));

  async function asPresent(entry: EntryRow): Promise<EntryRow[]> {
    if (present.has(entry.feedId)) return [entry];
    const stored = db.selectFrom("entries").select(["feedId", "seenAt", "identity"]).where("id", "=", entry.id);
    const row = await stored.executeTakeFirst();
    const visible = row && history.followOf(row);
    if (!visible) return [];
    const recognisable = row.identity ? [{ identity: parseIdentity(row.identity) }] : [];
    for (const feedId of visible.laterFeedIds) if ((await findCopies(db, feedId, recognisable)).size > 0) return [];
    return [{ ...entry, feedId: visible.follow.feedId }];
  }

  if (history.feedIds.length === present.size) return filter;
  return { ...filter, keep: async (entries) => filter.keep((await Promise.all(entries.map(asPresent))).flat()) };
}
