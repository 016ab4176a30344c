// A follow's former feeds are those that it was moved from by a permanent redirect. Anybody can redirect a feed of
// their own to any other, so a former feed's URL and entries count for the follows that had it, and for no others.
import { findCopies } from "../../feeds/entries/copies.ts";
import type { Identity } from "../../feeds/entries/identity.ts";
import { prepared } from "../../store/prepared.ts";
import { inBatches } from "../../store/store.ts";
import type { FormerFeedsTable } from "../../store/tables/follows.ts";
import type { Db } from "../../store/tables.ts";
import { DAY } from "../../time.ts";

const MAX_FORMER_FEEDS = 3;
/** As long as a feed without follows is kept, so that moving again and again leaves few copies of a document. */
const MOVE_PERIOD_MS = 7 * DAY;

export type FormerFeed = FormerFeedsTable;

const selectOfFollows = prepared((db, followIds: number[]) =>
  db.selectFrom("formerFeeds").selectAll().where("followId", "in", followIds),
);

/** Latest move first. */
export async function listFormerFeeds(db: Db, followIds: readonly number[]): Promise<FormerFeed[]> {
  const rows: FormerFeed[] = [];
  for (const batch of inBatches(followIds, 25)) rows.push(...(await selectOfFollows(db, batch)));
  return rows.sort((a, b) => b.movedAt - a.movedAt || b.feedId - a.feedId);
}

/** Gives a follow more former feeds, of which it keeps the latest. One that has been pruned is left out. */
export async function addFormerFeeds(
  db: Db,
  follow: { id: number; feedId: number },
  added: readonly Omit<FormerFeed, "followId">[],
): Promise<void> {
  if (added.length === 0) return;
  const all = [...added, ...(await listFormerFeeds(db, [follow.id]))].sort((a, b) => b.movedAt - a.movedAt);
  const ids = all.map(({ feedId }) => feedId);
  const stored = await db.selectFrom("feeds").select("id").where("id", "in", ids).execute();
  const kept = all
    .filter(({ feedId }, index) => ids.indexOf(feedId) === index && feedId !== follow.feedId)
    .filter(({ feedId }) => stored.some(({ id }) => id === feedId))
    .slice(0, MAX_FORMER_FEEDS)
    .map(({ feedId, movedAt }) => ({ followId: follow.id, feedId, movedAt }));
  await db.deleteFrom("formerFeeds").where("followId", "=", follow.id).execute();
  if (kept.length > 0) await db.insertInto("formerFeeds").values(kept).execute();
}

/** False when all of these follows have lately been moved as often as is allowed. */
export async function mayMove(db: Db, followIds: readonly number[], now: number): Promise<boolean> {
  const recent = (await listFormerFeeds(db, followIds)).filter(({ movedAt }) => movedAt > now - MOVE_PERIOD_MS);
  return recent.length < followIds.length * MAX_FORMER_FEEDS;
}

/** For each follow that has former feeds, those of `entries` that it already knew from them. */
export async function knownBeforeMove<T extends { identity: Identity }>(
  db: Db,
  followIds: readonly number[],
  entries: readonly T[],
): Promise<Map<number, Set<T>>> {
  const known = new Map<number, Set<T>>();
  const copiesByFeed = new Map<number, Map<T, { seenAt: number }>>();
  for (const { followId, feedId, movedAt } of await listFormerFeeds(db, followIds)) {
    const copies = copiesByFeed.get(feedId) ?? (await findCopies(db, feedId, entries));
    copiesByFeed.set(feedId, copies);
    const ofFollow = known.get(followId) ?? new Set<T>();
    for (const [entry, { seenAt }] of copies) if (seenAt <= movedAt) ofFollow.add(entry);
    known.set(followId, ofFollow);
  }
  return known;
}

/** The id of the channel's follow of this URL, or of the follow that was moved from it. */
export async function followIdByUrl(db: Db, channelId: number, url: string): Promise<number | undefined> {
  const follows = db.selectFrom("follows").select("follows.id").where("channelId", "=", channelId);
  const feeds = db.selectFrom("feeds").select("id");
  const atUrl = feeds.where("url", "=", url);
  const moved = db.selectFrom("formerFeeds").select("followId").where("feedId", "in", atUrl);
  const follow =
    (await follows.where("feedId", "in", atUrl).executeTakeFirst()) ??
    (await follows.where("follows.id", "in", moved).executeTakeFirst()) ??
    (await follows.where("feedId", "in", feeds.where("formerUrl", "=", url)).executeTakeFirst());
  return follow?.id;
}
