import { sql } from "kysely";
import type { Follow } from "../follows/follows.ts";
import { compileFilter, isFiltered } from "../options/filter/filter.ts";
import { filterInputOf, MAX_HTML } from "../options/filter/input.ts";
import type { Db } from "../store/tables.ts";
import { foldAccents, tokenize } from "../text/tokenize.ts";
import type { EntryFilter, EntryRow } from "./entries.ts";

/** Entries that at least one of their feed's follows lets through. */
export function followFilter(db: Db, follows: readonly Follow[], wanted: number): EntryFilter {
  const unfiltered = new Set(follows.filter(({ options }) => !isFiltered(options)).map(({ feedId }) => feedId));

  async function passes({ id, feedId, title, summary }: EntryRow): Promise<boolean> {
    if (unfiltered.has(feedId)) return true;
    const entry = await db
      .selectFrom("entries")
      .leftJoin("bodies", "bodies.entryId", "entries.id")
      .select(["link", "author", "categories"])
      .select(sql<string>`coalesce(substr(html, 1, ${sql.lit(MAX_HTML)}), '')`.as("html"))
      .where("id", "=", id)
      .executeTakeFirst();
    if (!entry) return false;
    const input = filterInputOf({ ...entry, title, summary, categories: JSON.parse(entry.categories ?? "[]") });
    for (const follow of follows) {
      if (follow.feedId === feedId && (await compileFilter(follow.options)).passes(input)) return true;
    }
    return false;
  }

  return {
    batch: wanted,
    limit: 300,
    async keep(entries) {
      const passed = await Promise.all(entries.map(passes));
      return entries.filter((_, i) => passed[i]);
    },
  };
}

/**
 * Entries whose title or summary has, for each word of the search, a word that begins with it. Entries are scanned,
 * because an index would slow down every check of a feed. Saved entries are left out, since `findSaves` finds them.
 */
export function searchFilter(db: Db, personId: number, search: string): EntryFilter {
  const wanted = tokenize(search);
  const matches = ({ title, summary }: EntryRow): boolean => {
    const text = foldAccents(`${title ?? ""}\n${summary ?? ""}`);
    if (!wanted.every((word) => text.includes(word))) return false;
    const words = tokenize(text);
    return wanted.every((start) => words.some((word) => word.startsWith(start)));
  };
  return {
    batch: 500,
    limit: 10_000,
    async keep(entries) {
      const found = entries.filter(matches);
      if (found.length === 0) return [];
      const ids = found.map(({ id }) => id);
      const saves = await db
        .selectFrom("saves")
        .select(["entryId", "removedAt"])
        .where("entryId", "in", ids)
        .where("personId", "=", personId)
        .execute();
      return found.filter(({ id }) => !saves.some(({ entryId, removedAt }) => entryId === id && removedAt === null));
    },
  };
}
