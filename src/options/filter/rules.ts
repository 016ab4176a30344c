import { emojify } from "../../text/emoji-names.ts";
import { type FollowOptions, NAMES_EMOJI } from "../options.ts";
import { formatTerms, parseTerms } from "./terms.ts";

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

export function rulesOf(options: FollowOptions): FilterRules {
  const { shorts, mentions } = options;
  const lists = [options.include, options.exclude, options.mentionFor];
  const [include, exclude, mentionFor] =
    NAMES_EMOJI in options ? lists.map((list) => list && withEmojiTerms(list)) : lists;
  return { include, exclude, skipsShorts: shorts === false, pings: mentions !== undefined && (mentionFor || true) };
}

/** Adds a term with the emoji for each that names one. The name stays, since some feeds write `:rocket:` themselves. */
function withEmojiTerms(list: string): string {
  const added = parseTerms(list).flatMap((term) => {
    const text = emojify(term.text);
    return text === term.text ? [] : { ...term, text };
  });
  return added.length > 0 ? `${list}, ${formatTerms(added)}` : list;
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
