import type { RE2JS } from "re2js";
import { truncate } from "../../text/truncate.ts";
import type { FollowOptions } from "../options.ts";
import type { FilterInput } from "./input.ts";
import { plainOf, wholeWords } from "./phrases.ts";
import { readTerms, type Term } from "./terms.ts";

type Test = (subject: FilterInput) => boolean;

export interface Filter {
  passes: Test;
  pings: Test;
}

/** A pattern's time is at most the product of these two. */
const MAX_PROGRAM = 500;
const MAX_PATTERN_TEXT = 10_000;
const LISTS_KEPT = 1000;
const SHORT = /^https?:\/\/(?:\w+\.)?youtube\.com\/shorts\//;

const compiled = new Map<string, Test>();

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
  const [wanted, unwanted, urgent] = await Promise.all(
    [include, exclude, mentionFor].map((list) => (list ? anyOf(list) : null)),
  );
  return {
    passes(subject) {
      if (shorts === false && SHORT.test(subject.link ?? "")) return false;
      return !unwanted?.(subject) && (!wanted || wanted(subject));
    },
    pings: (subject) => mentions !== undefined && (!urgent || urgent(subject)),
  };
}

/** What is wrong with a term, as a sentence. */
export async function validateTerm({ field, text, pattern }: Term): Promise<string | null> {
  const shown = truncate(text, 60);
  if (!pattern) {
    if (/^\/.*[\\^$*+?()[{|]/.test(text)) return `The pattern ${shown} has no closing slash.`;
    if (plainOf(text)) return null;
    return field ? `“${field}=” needs a name after it.` : `“${shown}” has nothing to look for.`;
  }
  if (/\(\?<?[=!]|(?<!\\)\\[1-9]/.test(text)) {
    return `The pattern /${shown}/ looks ahead or behind, or refers back, which RE2 patterns cannot. Use exclude for what must not be there.`;
  }
  const { RE2JSSyntaxException } = await import("re2js");
  try {
    const size = (await compilePattern(text)).programSize();
    return size > MAX_PROGRAM ? `The pattern /${shown}/ is too large. Use smaller repeat counts.` : null;
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return `The pattern /${shown}/ is not valid: ${error.getDescription()}.`;
    throw error;
  }
}

async function anyOf(list: string): Promise<Test> {
  const known = compiled.get(list);
  if (known) return known;
  const tests = await Promise.all(readTerms(list).map(testOf));
  const test: Test = (subject) => tests.some((one) => one(subject));
  if (compiled.size >= LISTS_KEPT) compiled.clear();
  compiled.set(list, test);
  return test;
}

async function testOf({ field, text, pattern }: Term): Promise<Test> {
  if (pattern) {
    const program = await compilePattern(text);
    return (subject) => program.test(subject.passage(field).written.slice(0, MAX_PATTERN_TEXT));
  }
  if (field === "category") {
    const name = plainOf(text);
    return (subject) => subject.passage(field).plain.split("\n").includes(name);
  }
  const isIn = wholeWords(text);
  return (subject) => isIn(subject.passage(field));
}

async function compilePattern(source: string): Promise<RE2JS> {
  const { RE2JS } = await import("re2js");
  return RE2JS.compile(source, RE2JS.CASE_INSENSITIVE | RE2JS.MULTILINE);
}
