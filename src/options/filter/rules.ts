import type { FollowOptions } from "../options.ts";

/** The options of a follow that decide which entries are posted and which ping, as plain data. */
export interface FilterRules {
  include: string | undefined;
  exclude: string | undefined;
  skipsShorts: boolean;
  /** Whether every post pings, or the list of terms that make one ping. */
  pings: boolean | string;
}

export interface Verdict {
  /** Whether the entry is posted. */
  passes: boolean;
  /** Whether its post pings the follow's `mentions`. */
  pings: boolean;
}

const YOUTUBE_SHORT = /^https?:\/\/(?:\w+\.)?youtube\.com\/shorts\//;

export function isFiltered({ include, exclude, shorts }: FollowOptions): boolean {
  return Boolean(include || exclude) || shorts === false;
}

export function rulesOf({ include, exclude, shorts, mentions, mentionFor }: FollowOptions): FilterRules {
  return { include, exclude, skipsShorts: shorts === false, pings: mentions !== undefined && (mentionFor || true) };
}

/** The same for rules that give the same verdicts. */
export function rulesKey(rules: FilterRules): string {
  return JSON.stringify(rules);
}

/** The filter lists of the rules. Without any, `verdictByLink` is the whole verdict. */
export function listsOf({ include, exclude, pings }: FilterRules): string[] {
  return [include, exclude, pings].flatMap((list) => (list && list !== true ? list : []));
}

/** A guess at the rules' cost, for deciding whose turn comes first: the lists' length, plus their repeat counts. */
export function weightOf(rules: FilterRules): number {
  const text = listsOf(rules).join();
  return (text.match(/\d{1,4}(?=,?\})/g) ?? []).reduce((sum, count) => sum + Number(count), text.length);
}

/** The verdict before any filter list is consulted. */
export function verdictByLink(rules: FilterRules, link: string | null): Verdict {
  const passes = !(rules.skipsShorts && YOUTUBE_SHORT.test(link ?? ""));
  return { passes, pings: passes && rules.pings !== false };
}
