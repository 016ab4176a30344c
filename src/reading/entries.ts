import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import type { Store } from "../store/store.ts";

/** A place in the stream. It stays valid whatever arrives or goes, so no entry is repeated or skipped. */
export interface Mark {
  sortAt: number;
  id: number;
}

export interface Listed extends Mark {
  feedId: number;
  title: string | null;
  summary: string | null;
}

/** Picks some of the entries. */
export interface Sieve {
  keep(entries: Listed[]): Promise<Listed[]>;
  /** How many to give it at once, and how many in all before the page is handed over as it is. */
  batch: number;
  limit: number;
}

export const TOP: Mark = { sortAt: Number.MAX_SAFE_INTEGER, id: 0 };

/** The next `wanted` entries that pass, or more, newest first. `rest` is where to go on, unless that was the end. */
export async function scanEntries(
  store: Store,
  feedIds: readonly number[],
  from: Mark,
  wanted: number,
  sieve: Sieve,
): Promise<{ found: Listed[]; rest: Mark | null }> {
  const found: Listed[] = [];
  let rest: Mark | null = feedIds.length > 0 ? from : null;
  for (let seen = 0; rest && found.length < wanted && seen < sieve.limit; seen += sieve.batch) {
    // SQLite answers at once, so nothing else would run until the end.
    if (seen > 0) await setImmediate();
    const entries = await entriesBefore(store, feedIds, rest, sieve.batch);
    found.push(...(await sieve.keep(entries)));
    rest = entries[sieve.batch - 1] ?? null;
  }
  return { found, rest };
}

/** Reads only the head of each feed's index: SQLite sees that by itself, and PostgreSQL must be told. */
async function entriesBefore(
  { db, engine }: Store,
  feedIds: readonly number[],
  { sortAt, id }: Mark,
  limit: number,
): Promise<Listed[]> {
  const newest = sql`("sortAt", id) < (${sortAt}, ${id}) order by "sortAt" desc, id desc limit ${limit}`;
  const heads =
    engine === "sqlite"
      ? sql`select id from entries where "feedId" in (select value from json_each(${JSON.stringify(feedIds)}))
          and ${newest}`
      : sql`select id from unnest(${feedIds}::bigint[]) as feeds (feed),
          lateral (select id, "sortAt" from entries where "feedId" = feed and ${newest}) as heads where ${newest}`;
  const { rows } = await sql<Listed>`select id, "sortAt", "feedId", title, summary from entries
    where id in (${heads}) order by "sortAt" desc, id desc`.execute(db);
  return rows;
}
