import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import type { Store } from "../store/store.ts";

/** A place in the stream. It stays valid whatever arrives or goes, so no entry is repeated or skipped. */
export interface Cursor {
  sortAt: number;
  id: number;
}

export interface EntryRow extends Cursor {
  feedId: number;
  title: string | null;
  summary: string | null;
}

/** Picks some of the entries. */
export interface EntryFilter {
  keep(entries: EntryRow[]): Promise<EntryRow[]>;
  /** How many to give it at once, and how many in all before the page is handed over as it is. */
  batch: number;
  limit: number;
}

export const START: Cursor = { sortAt: Number.MAX_SAFE_INTEGER, id: 0 };

/** The next `wanted` entries that pass, or more, newest first. `rest` is where to go on, unless that was the end. */
export async function scanEntries(
  store: Store,
  feedIds: readonly number[],
  from: Cursor,
  wanted: number,
  filter: EntryFilter,
): Promise<{ found: EntryRow[]; next: Cursor | null }> {
  const found: EntryRow[] = [];
  let next: Cursor | null = feedIds.length > 0 ? from : null;
  for (let scanned = 0; next && found.length < wanted && scanned < filter.limit; scanned += filter.batch) {
    // SQLite answers at once, so nothing else would run until the end.
    if (scanned > 0) await setImmediate();
    const entries = await entriesBefore(store, feedIds, next, filter.batch);
    found.push(...(await filter.keep(entries)));
    next = entries[filter.batch - 1] ?? null;
  }
  return { found, next };
}

/** Reads only the head of each feed's index: SQLite sees that by itself, and PostgreSQL must be told. */
async function entriesBefore(
  { db, engine }: Store,
  feedIds: readonly number[],
  { sortAt, id }: Cursor,
  limit: number,
): Promise<EntryRow[]> {
  const newest = sql`("sortAt", id) < (${sortAt}, ${id}) order by "sortAt" desc, id desc limit ${limit}`;
  const newestIds =
    engine === "sqlite"
      ? sql`select id from entries where "feedId" in (select value from json_each(${JSON.stringify(feedIds)}))
          and ${newest}`
      : sql`select id from unnest(${feedIds}::bigint[]) as feeds (feed),
          lateral (select id, "sortAt" from entries where "feedId" = feed and ${newest}) as newestIds where ${newest}`;
  const { rows } = await sql<EntryRow>`select id, "sortAt", "feedId", title, summary from entries
    where id in (${newestIds}) order by "sortAt" desc, id desc`.execute(db);
  return rows;
}
