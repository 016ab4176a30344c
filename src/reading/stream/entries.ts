import { setImmediate } from "node:timers/promises";
import { type RawBuilder, sql } from "kysely";
import type { Store } from "../../store/store.ts";

/** A position in the stream. It stays valid while entries are added or deleted, so paging repeats and skips none. */
export interface Cursor {
  sortAt: number;
  id: number;
}

export interface EntryRow extends Cursor {
  feedId: number;
  /** Only a search needs these. */
  title?: string | null;
  summary?: string | null;
}

/** Picks the entries that a view shows. */
export interface EntryFilter {
  /** `stoppedAt` is the last entry that was looked at, if the filter has enough or ran out of time. The page ends there. */
  keep(entries: EntryRow[]): Promise<{ kept: EntryRow[]; stoppedAt?: Cursor }>;
  /** How many entries `keep` is given, call by call. No more are scanned for one page, however few of them pass. */
  batches: number[];
}

/** The next `limit` entries after a position, newest first. Each call goes on where the one before it ended. */
export type EntrySource = (after: Cursor, limit: number) => Promise<EntryRow[]>;

const MAX_UNBOUNDED_ROWS = 20_000;

export const START: Cursor = { sortAt: Number.MAX_SAFE_INTEGER, id: 0 };

/**
 * At least `wanted` entries that pass the filter, newest first, unless the feeds or `filter.batches` run out. `next`
 * is where to continue, or null at the end.
 */
export async function scanEntries(
  source: EntrySource,
  from: Cursor,
  wanted: number,
  filter: EntryFilter,
): Promise<{ found: EntryRow[]; next: Cursor | null }> {
  const found: EntryRow[] = [];
  let next: Cursor | null = from;
  for (const [index, batch] of filter.batches.entries()) {
    if (!next || found.length >= wanted) break;
    // SQLite's driver is synchronous, so without this the event loop would be blocked until the last batch.
    if (index > 0) await setImmediate();
    const entries = await source(next, batch);
    const { kept, stoppedAt } = await filter.keep(entries);
    found.push(...kept);
    if (stoppedAt) return { found, next: stoppedAt };
    next = entries[batch - 1] ?? null;
  }
  return { found, next };
}

export function allEntries(store: Store, feedIds: readonly number[]): EntrySource {
  return async (after, limit) => (feedIds.length > 0 ? entriesBefore(store, feedIds, after, limit) : []);
}

/**
 * Reads only the newest `limit` rows of each feed from the index. SQLite plans that by itself, and PostgreSQL needs the
 * lateral join.
 */
async function entriesBefore(
  { db, engine }: Store,
  feedIds: readonly number[],
  { sortAt, id }: Cursor,
  limit: number,
): Promise<EntryRow[]> {
  const newest = (count: number): RawBuilder<unknown> =>
    sql`("sortAt", id) < (${sortAt}, ${id}) order by "sortAt" desc, id desc limit ${count}`;
  const ofEachFeed = (
    rows: RawBuilder<unknown>,
  ): RawBuilder<unknown> => sql`unnest(${feedIds}::bigint[]) as feeds (feed),
    lateral (select id, "sortAt" from entries where "feedId" = feed and ${rows}) as "ofFeed"`;
  // A few rows of each feed tell how far back the result can reach at most, which spares reading `limit` rows of each.
  const oldest = sql`coalesce((select "sortAt" from ${ofEachFeed(newest(Math.ceil(limit / feedIds.length) + 1))}
    order by "sortAt" desc offset ${limit - 1} limit 1), ${Number.MIN_SAFE_INTEGER})`;
  const bounded =
    limit * feedIds.length > MAX_UNBOUNDED_ROWS ? sql`"sortAt" >= ${oldest} and ${newest(limit)}` : newest(limit);
  const newestIds =
    engine === "sqlite"
      ? sql`select id from entries where "feedId" in (select value from json_each(${JSON.stringify(feedIds)}))
          and ${newest(limit)}`
      : sql`select id from ${ofEachFeed(bounded)} where ${newest(limit)}`;
  const { rows } = await sql<EntryRow>`select id, "sortAt", "feedId", title, summary from entries
    where id in (${newestIds}) order by "sortAt" desc, id desc`.execute(db);
  return rows;
}
