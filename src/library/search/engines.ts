import { sql } from "kysely";
import type { Engine } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import type { TermQuery } from "./terms.ts";

/**
 * A save's sort key in the index, called `place` in SQL, is its id, plus this while it is unread. Descending order thus
 * gives unread saves first, and newer before older.
 */
export const UNREAD_OFFSET = 2 ** 40;

/** The longest prefix for which the FTS5 table has a prefix index. */
const INDEXED_PREFIX = 10;
const MAX_EXPANSIONS = 24;

interface SearchIndex {
  add(db: Db, personId: number, sortKey: number, terms: readonly string[]): Promise<unknown>;
  remove(db: Db, saveIds: readonly number[]): Promise<unknown>;
  /** The highest sort keys that match. */
  find(db: Db, personId: number, match: TermQuery, limit: number): Promise<{ rows: { place: number }[] }>;
}

export const INDEXES: Record<Engine, SearchIndex> = {
  sqlite: {
    // The driver binds every number as a real, which FTS5 does not take for a rowid.
    add: (db, _, sortKey, terms) =>
      sql`insert into search (rowid, terms) values (cast(${sortKey} as integer), ${terms.join(" ")})`.execute(db),
    remove(db, saveIds) {
      const sortKeys = JSON.stringify(saveIds.flatMap((id) => [id, id + UNREAD_OFFSET]));
      return sql`delete from search where rowid in (select value from json_each(${sortKeys}))`.execute(db);
    },
    async find(db, _, { exact, prefixes }, limit) {
      const expanded = await Promise.all(prefixes.map((term) => expandPrefix(db, term)));
      const query = [...exact.map((term) => `"${term}"`), ...expanded].join(" AND ");
      return sql<{ place: number }>`
        select rowid as place from search where search match ${query} order by rowid desc limit ${limit}`.execute(db);
    },
  },
  postgres: {
    add: (db, personId, sortKey, terms) =>
      sql`insert into search ("saveId", "personId", place, terms)
        values (${sortKey % UNREAD_OFFSET}, ${personId}, ${sortKey}, array_to_tsvector(${terms}::text[]))`.execute(db),
    remove: (db, saveIds) => sql`delete from search where "saveId" = any(${saveIds})`.execute(db),
    find(db, personId, { exact, prefixes }, limit) {
      const query = [...exact.map((term) => `'${term}'`), ...prefixes.map((term) => `'${term}':*`)].join(" & ");
      return sql<{ place: number }>`select place from search
        where "personId" = ${personId} and terms @@ ${query}::tsquery order by place desc limit ${limit}`.execute(db);
    },
  },
};

/**
 * The FTS5 query for a prefix. For one longer than INDEXED_PREFIX, FTS5 would read every match before giving the first,
 * so the prefix is expanded into the whole terms that begin with it.
 */
async function expandPrefix(db: Db, prefix: string): Promise<string> {
  if ([...prefix].length <= INDEXED_PREFIX) return `"${prefix}"*`;
  const last = `${prefix}\u{10ffff}`;
  // Each step jumps to the next term: "!" sorts before all that a term can hold.
  const { rows } = await sql<{ term: string }>`
    with recursive found (term) as (
      select ${prefix}
      union all
      select (select term from search_words where term >= found.term || '!' and term <= ${last} limit 1)
      from found where term is not null limit ${MAX_EXPANSIONS + 1})
    select term from found where term is not null`.execute(db);
  return rows.length > MAX_EXPANSIONS ? `"${prefix}"*` : `(${rows.map(({ term }) => `"${term}"`).join(" OR ")})`;
}
