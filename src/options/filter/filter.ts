// Matches entries against filter lists. A call can take seconds, so only judge.ts and worker.ts make one.
import type { RE2JS, RE2JSSyntaxException } from "re2js";
import type { FilterInput } from "./input.ts";
import { normalize, phraseMatcher } from "./phrases.ts";
import { type FilterRules, listsOf, type Verdict, verdictByLink } from "./rules.ts";
import { parseTerms, type Term } from "./terms.ts";

type Predicate = (entry: FilterInput) => boolean;

const MAX_PATTERN_TEXT = 10_000;
/** A pattern's cache of DFA states grows, up to 8 MB, with the time spent matching. All are dropped after this much. */
const CACHE_WORK_MS = 500;

/** A plain Map, because `withinTime` may stop the code at any point, which would corrupt an LRU cache's links. */
const compiled = new Map<string, Predicate>();
let workMs = 0;
let engine: typeof RE2JS | undefined;

/** Must be awaited before a pattern is compiled. A process without patterns is spared the memory. */
export async function loadPatternEngine(): Promise<void> {
  engine ??= (await import("re2js")).RE2JS;
}

export function mayHavePatterns(rules: FilterRules): boolean {
  return listsOf(rules).some((list) => list.includes("/"));
}

export function verdictOf(rules: FilterRules, entry: FilterInput): Verdict {
  const { include, exclude, pings } = rules;
  const byLink = verdictByLink(rules, entry.link);
  const passes = byLink.passes && !(exclude && matches(exclude, entry)) && (!include || matches(include, entry));
  return { passes, pings: passes && (typeof pings === "string" ? matches(pings, entry) : pings) };
}

/** Call after `verdictOf`, with the time that it took. */
export function countWork(ms: number): void {
  workMs += ms;
  if (workMs < CACHE_WORK_MS) return;
  compiled.clear();
  workMs = 0;
}

/** Call after `verdictOf` was stopped halfway, which may leave a compiled pattern inconsistent. */
export function discardCompiled(rules: FilterRules): void {
  for (const list of listsOf(rules)) compiled.delete(list);
}

function compilePattern(source: string): RE2JS {
  if (!engine) throw new Error("loadPatternEngine was not called");
  return engine.compile(source, engine.CASE_INSENSITIVE | engine.MULTILINE);
}

/** Whether any term of a comma list matches. */
function matches(list: string, entry: FilterInput): boolean {
  let test = compiled.get(list);
  if (!test) {
    const tests = parseTerms(list).map(compileTerm);
    test = (input) => tests.some((one) => one(input));
    compiled.set(list, test);
  }
  return test(entry);
}

function compileTerm({ field, text, pattern }: Term): Predicate {
  if (pattern) {
    const program = compilePattern(text);
    return (entry) => program.test(entry.searchText(field).raw.slice(0, MAX_PATTERN_TEXT));
  }
  if (field === "category") {
    const name = normalize(text);
    return (entry) => entry.searchText(field).normalized.split("\n").includes(name);
  }
  const found = phraseMatcher(text);
  return (entry) => found(entry.searchText(field));
}

/** The number of instructions that a pattern compiles to, or what is wrong with its syntax. */
export function measurePattern(source: string): number | string {
  try {
    return compilePattern(source).programSize();
  } catch (error) {
    if (error instanceof Error && "getDescription" in error) return (error as RE2JSSyntaxException).getDescription();
    throw error;
  }
}
