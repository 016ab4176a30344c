import { loadFilterInputs } from "../follows/filtering/filter-inputs.ts";
import type { Follow } from "../follows/follows.ts";
import type { FilterInput } from "../options/filter/input.ts";
import { judge } from "../options/filter/judge.ts";
import { isFiltered, rulesOf } from "../options/filter/rules.ts";
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

/** How many entries' texts are loaded at once. */
export const FILTER_BATCH = 25;

export function isUnfiltered({ options }: Follow): boolean {
  return !isFiltered(options);
}

/** For each entry, whether the follow's filter lets it through. */
export async function passesFilter({ feedId, options }: Follow, entries: readonly FilterInput[]): Promise<boolean[]> {
  const verdicts = await judge({ feedId, rules: { ...rulesOf(options), pings: false } }, entries);
  return verdicts.map(({ passes }) => passes);
}

/** By the id of each follow of one feed, those of `entryIds` that its filter lets through. */
export async function passingIds(
  db: Db,
  follows: readonly Follow[],
  entryIds: readonly number[],
): Promise<Map<number, number[]>> {
  const passing = new Map(follows.map((follow) => [follow.id, isUnfiltered(follow) ? [...entryIds] : []]));
  for (const batch of inBatches(entryIds, FILTER_BATCH)) {
    const inputs = await loadFilterInputs(db, batch);
    for (const follow of follows.filter((one) => !isUnfiltered(one))) {
      const passes = await passesFilter(follow, inputs);
      passing.get(follow.id)?.push(...batch.filter((_, i) => passes[i]));
    }
  }
  return passing;
}
