import { LRUCache } from "lru-cache";
import type { RE2JS } from "re2js";
import { truncate } from "../../text/truncate.ts";
import type { FollowOptions } from "../options.ts";
import type { FilterInput } from "./input.ts";
import { normalize, phraseMatcher } from "./phrases.ts";
import { parseTerms, type Term } from "./terms.ts";

type Predicate = (entry: FilterInput) => boolean;

export interface Filter {
  /** Whether the entry is posted. */
  passes: Predicate;
  /** Whether its post pings the follow's `mentions`. */
  pings: Predicate;
}

/** RE2 takes time proportional to the compiled pattern's size times the text's length, so both are limited. */
const MAX_PROGRAM_SIZE = 500;
const MAX_PATTERN_TEXT = 10_000;
const CACHED_LISTS = 1000;
const YOUTUBE_SHORT = /^https?:\/\/(?:\w+\.)?youtube\.com\/shorts\//;

const compiled = new LRUCache<string, Predicate>({ max: CACHED_LISTS });

export function isFiltered({ include, exclude, shorts }: FollowOptions): boolean {
  return Boolean(include || exclude) || shorts === false;
}

export async function compileFilter({
  include,
  exclude,
  shorts,
  mentions,
  mentionFor,
}: FollowOptions): Promise<Filter> {
  const [wanted, unwanted, pinging] = await Promise.all(
    [include, exclude, mentionFor].map((list) => (list ? compileList(list) : null)),
  );
  return {
    passes(entry) {
      if (shorts === false && YOUTUBE_SHORT.test(entry.link ?? "")) return false;
      return !unwanted?.(entry) && (!wanted || wanted(entry));
    },
    pings: (entry) => mentions !== undefined && (!pinging || pinging(entry)),
  };
}

/** Returns a sentence that says what is wrong with a term, or null when it is valid. */
export async function validateTerm({ field, text, pattern }: Term): Promise<string | null> {
  const shown = truncate(text, 60);
  if (!pattern) {
    if (/^\/.*[\\^$*+?()[{|]/.test(text)) return `The pattern ${shown} has no closing slash.`;
    if (normalize(text)) return null;
    return field ? `“${field}=” needs a name after it.` : `“${shown}” has nothing to look for.`;
  }
  if (/\(\?<?[=!]|(?<!\\)\\[1-9]/.test(text)) {
    return `The pattern /${shown}/ looks ahead or behind, or refers back, which RE2 patterns cannot. Use exclude for what must not be there.`;
  }
  const { RE2JSSyntaxException } = await import("re2js");
  try {
    const size = (await compilePattern(text)).programSize();
    return size > MAX_PROGRAM_SIZE ? `The pattern /${shown}/ is too large. Use smaller repeat counts.` : null;
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return `The pattern /${shown}/ is not valid: ${error.getDescription()}.`;
    throw error;
  }
}

/** Compiles a comma list to a predicate that holds when any of its terms matches. */
async function compileList(list: string): Promise<Predicate> {
  const known = compiled.get(list);
  if (known) return known;
  const tests = await Promise.all(parseTerms(list).map(compileTerm));
  const test: Predicate = (entry) => tests.some((one) => one(entry));
  compiled.set(list, test);
  return test;
}

async function compileTerm({ field, text, pattern }: Term): Promise<Predicate> {
  if (pattern) {
    const program = await compilePattern(text);
    return (entry) => program.test(entry.searchText(field).raw.slice(0, MAX_PATTERN_TEXT));
  }
  if (field === "category") {
    const name = normalize(text);
    return (entry) => entry.searchText(field).normalized.split("\n").includes(name);
  }
  const matches = phraseMatcher(text);
  return (entry) => matches(entry.searchText(field));
}

async function compilePattern(source: string): Promise<RE2JS> {
  const { RE2JS } = await import("re2js");
  return RE2JS.compile(source, RE2JS.CASE_INSENSITIVE | RE2JS.MULTILINE);
}
