import { loadFilterInputs } from "../follows/filter-inputs.ts";
import type { Follow } from "../follows/follows.ts";
import { judge } from "../options/filter/judge.ts";
import { isFiltered, rulesOf } from "../options/filter/rules.ts";
import type { Db } from "../store/tables.ts";
import { foldAccents, tokenize } from "../text/tokenize.ts";
import { SECOND } from "../time.ts";
import type { EntryFilter, EntryRow } from "./entries.ts";

/** After this long a page ends, and the next one goes on from there. */
const PAGE_FILTER_MS = SECOND;

/** Entries that at least one of their feed's follows lets through. */
export function followFilter(db: Db, follows: readonly Follow[], wanted: number): EntryFilter {
  const unfiltered = new Set(follows.filter(({ options }) => !isFiltered(options)).map(({ feedId }) => feedId));
  const end = performance.now() + PAGE_FILTER_MS;

  async function passes({ id, feedId }: EntryRow): Promise<boolean> {
    const inputs = await loadFilterInputs(db, [id]);
    for (const { options } of follows.filter((follow) => follow.feedId === feedId)) {
      const [verdict] = await judge({ feedId, rules: { ...rulesOf(options), pings: false } }, inputs);
      if (verdict?.passes) return true;
    }
    return false;
  }

  return {
    batch: wanted,
    limit: 300,
    async keep(entries) {
      const kept: EntryRow[] = [];
      for (const entry of entries) {
        const isFree = unfiltered.has(entry.feedId);
        if (isFree || (await passes(entry))) kept.push(entry);
        if (!isFree && performance.now() > end) return { kept, stoppedAt: entry };
      }
      return { kept };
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
      if (found.length === 0) return { kept: [] };
      const ids = found.map(({ id }) => id);
      const saves = await db
        .selectFrom("saves")
        .select(["entryId", "removedAt"])
        .where("entryId", "in", ids)
        .where("personId", "=", personId)
        .execute();
      const isSaved = (id: number): boolean =>
        saves.some(({ entryId, removedAt }) => entryId === id && removedAt === null);
      return { kept: found.filter(({ id }) => !isSaved(id)) };
    },
  };
}
