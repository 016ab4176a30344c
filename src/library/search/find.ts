import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { getSaves, type Save } from "../saves.ts";
import { INDEXES, UNREAD_OFFSET } from "./engines.ts";
import { termQueries } from "./terms.ts";

/** Matches are counted this far beyond the page. */
const COUNT_AHEAD = 200;

export interface SearchQuery {
  /** Whatever was typed. */
  search?: string;
  /** A tag's key. */
  tag?: string;
  offset: number;
  limit: number;
}

export interface SearchResult {
  saves: Save[];
  total: number;
  /** False when there are more than `total`. */
  exact: boolean;
  /** Counted only for the whole library. */
  unread?: number;
}

/** Unread saves first. Within those and the read ones, the better match first, and then the newer save. */
export async function findSaves(store: Store, personId: number, query: SearchQuery): Promise<SearchResult> {
  const { search = "", tag = "", offset, limit } = query;
  if (!search && !tag) return listSaves(store.db, personId, query);

  const depth = offset + COUNT_AHEAD;
  const sortKeys = new Set<number>();
  for (const match of termQueries(personId, search, tag)) {
    const { rows } = await INDEXES[store.engine].find(store.db, personId, match, depth + 1);
    for (const { place: sortKey } of rows) sortKeys.add(sortKey);
    // Enough unread saves are found: the matches of the later, weaker queries would rank below them all.
    if ([...sortKeys].filter((sortKey) => sortKey >= UNREAD_OFFSET).length > depth) break;
  }
  const ranked = [...sortKeys].sort((a, b) => Number(b >= UNREAD_OFFSET) - Number(a >= UNREAD_OFFSET));
  const ids = ranked.slice(offset, offset + limit).map((sortKey) => sortKey % UNREAD_OFFSET);
  const saves = await getSaves(store.db, personId, ids);
  return { saves, total: Math.min(ranked.length, depth), exact: ranked.length <= depth };
}

async function listSaves(db: Db, personId: number, { offset, limit }: SearchQuery): Promise<SearchResult> {
  const page = await db
    .selectFrom("saves")
    .select("id")
    .where("personId", "=", personId)
    .where("removedAt", "is", null)
    // It changes no order, but PostgreSQL then reads along the index instead of sorting.
    .orderBy("removedAt", "desc")
    .orderBy("unread", "desc")
    .orderBy("id", "desc")
    .limit(limit)
    .offset(offset)
    .execute();
  const ids = page.map(({ id }) => id);
  const [unread, read] = [await countSaves(db, personId, "unread"), await countSaves(db, personId, "read")];
  return { saves: await getSaves(db, personId, ids), total: unread + read, exact: true, unread };
}

export async function countSaves(db: Db, personId: number, only?: "read" | "unread"): Promise<number> {
  const { count } = await db
    .selectFrom("saves")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where("personId", "=", personId)
    .where("removedAt", "is", null)
    .$if(only !== undefined, (query) => query.where("unread", "=", only === "unread" ? 1 : 0))
    .executeTakeFirstOrThrow();
  return count;
}
