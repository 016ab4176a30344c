import { loadFilterInputs } from "../follows/filter-inputs.ts";
import type { Follow } from "../follows/follows.ts";
import { judge } from "../options/filter/judge.ts";
import { isFiltered, rulesOf } from "../options/filter/rules.ts";
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

export function isUnfiltered({ options }: Follow): boolean {
  return !isFiltered(options);
}

/** By the id of each follow of one feed, those of `entryIds` that its filter lets through. */
export async function passingIds(
  db: Db,
  follows: readonly Follow[],
  entryIds: readonly number[],
): Promise<Map<number, number[]>> {
  const passing = new Map(follows.map((follow) => [follow.id, isUnfiltered(follow) ? [...entryIds] : []]));
  for (const batch of inBatches(entryIds, 25)) {
    const inputs = await loadFilterInputs(db, batch);
    for (const { id, feedId, options } of follows.filter((follow) => !isUnfiltered(follow))) {
      const verdicts = await judge({ feedId, rules: { ...rulesOf(options), pings: false } }, inputs);
      passing.get(id)?.push(...batch.filter((_, i) => verdicts[i]?.passes));
    }
  }
  return passing;
}
