import { loadFilterInputs } from "../../follows/filtering/filter-inputs.ts";
import type { Follow } from "../../follows/follows.ts";
import type { FilterInput } from "../../options/filter/input.ts";
import { inBatches } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { foldAccents, tokenize } from "../../text/tokenize.ts";
import { SECOND } from "../../time.ts";
import { byFeed } from "../../unread/feed-states.ts";
import { FILTER_BATCH, isUnfiltered, passesFilter } from "../../unread/filters.ts";
import type { Unread } from "../../unread/views/counts.ts";
import type { EntryFilter, EntryRow } from "./entries.ts";

/** After this long a page ends, and the next one goes on from there. */
const PAGE_FILTER_MS = SECOND;

/** Entries that at least one of their feed's follows lets through. `unread` spares judging some of them again. */
export function followFilter(db: Db, follows: readonly Follow[], wanted: number, unread?: Unread): EntryFilter {
  const ofFeeds = byFeed(follows);
  const end = performance.now() + PAGE_FILTER_MS;
  let missing = wanted;

  function knownVerdict({ id, feedId }: EntryRow): boolean | undefined {
    const verdicts = (ofFeeds.get(feedId) ?? []).map((follow) => isUnfiltered(follow) || unread?.passes(follow, id));
    return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
  }

  async function judgeEntry({ feedId }: EntryRow, input: FilterInput): Promise<boolean> {
    for (const follow of ofFeeds.get(feedId) ?? []) if ((await passesFilter(follow, [input]))[0]) return true;
    return false;
  }

  return {
    // Each batch costs a look into every feed, so there are few of them.
    batches: [follows.every(isUnfiltered) ? wanted : 2 * wanted, 100, 200],
    async keep(entries) {
      const kept: EntryRow[] = [];
      for (const batch of inBatches(entries, FILTER_BATCH)) {
        const ids = batch.filter((entry) => knownVerdict(entry) === undefined).map(({ id }) => id);
        const inputs = await loadFilterInputs(db, ids);
        for (const entry of batch) {
          const input = inputs[ids.indexOf(entry.id)];
          const passes = input ? await judgeEntry(entry, input) : knownVerdict(entry);
          if (passes) kept.push(entry);
          if ((passes && --missing === 0) || (input && performance.now() > end)) return { kept, stoppedAt: entry };
        }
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
    batches: [500, 3500],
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
