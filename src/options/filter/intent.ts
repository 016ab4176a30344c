// People write filter terms as they would in a search engine. A term never changes its meaning for that, but what was
// probably meant can be offered.
import { type Field, parseTerms, type Term } from "./terms.ts";

/** What a term was probably meant to be. */
export interface Intent {
  /** Terms of which an entry needs one. What no term can express stays as it was typed. */
  wanted: Term[];
  /** The terms after `NOT` or a minus. */
  unwanted: Term[];
  /**
   * `operator`: it holds `OR`, `AND`, `NOT` or a minus, which nobody means as text. `symbol`: it holds `|`, `;` or `*`,
   * which some words do. `words`: it is only several words, and may well be a phrase.
   */
  evidence: "operator" | "symbol" | "words";
}

const OPERATOR = /(?:^|\s)(?:OR|AND|&&)\s|(?:^|\s)(?:NOT\s|-(?=["“]?[\p{L}]))/u;
const NOT = /(?:^|\s)(?:AND\s+)?(?:NOT\s+|-(?=["“]?\p{L}))/u;
const AND = /\s(?:AND|&&)\s/;
const OR = /(?:^|\s)OR\s|[|;]/;
/** Also between two quoted phrases, of which `parseTerms` leaves the inner quotes. */
const LOOSE_OR = /\s(?:or|and|[&+/])\s|["”]\s|\s["“]/i;
const WILDCARD = /\.?\*+/;
/** Words that nobody filters by, and which therefore show that a phrase is meant. */
const FUNCTION_WORD = /^(?:a|an|the|of|in|on|to|for|with|at|by|from|is|as|not|no|how|vs\.?)$/i;
const MAX_AND_OPERANDS = 3;

/**
 * Null when the term looks meant as it is. With `alone`, the term is the whole list: its writer may not know of commas,
 * so its spaces may stand for them.
 */
export function guessIntent({ field, text, pattern }: Term, alone: boolean): Intent | null {
  if (pattern) return null;
  const hasSymbol = /[|;]/.test(text) || hasWildcard(text);
  const evidence = OPERATOR.test(text) ? "operator" : hasSymbol ? "symbol" : "words";
  if (evidence === "words" && (!alone || field === "author" || field === "category")) return null;
  const [positive = "", ...negative] = text.split(NOT);
  const splitsWords = alone && field !== "author" && field !== "category";
  const wanted = readAlternatives(positive, field, splitsWords);
  const unwanted = negative.flatMap((part) => readAlternatives(part, field, false));
  const unchanged = evidence !== "operator" && (wanted.length === 0 || wanted[0]?.text === text);
  return unchanged ? null : { wanted, unwanted, evidence };
}

function readAlternatives(text: string, field: Field | null, splitsWords: boolean): Term[] {
  const groups = text.split(AND);
  if (groups.length > MAX_AND_OPERANDS) return [{ field, text, pattern: false }];
  // OR binds tighter than AND, as in a web search.
  if (groups.length > 1) return readAll(groups, field);
  const operands = text.split(OR).flatMap((part) => part.split(LOOSE_OR));
  const words = text.trim().split(/\s+/);
  const isPhrase = operands.length > 1 || !splitsWords || words.some((word) => FUNCTION_WORD.test(word));
  return (isPhrase ? operands : words).flatMap((operand) => readOperand(operand, field)).map(expandWildcards);
}

/** One pattern that needs every group, in any order, since RE2 has no look-ahead. */
function readAll(groups: string[], field: Field | null): Term[] {
  const sources = groups.map((group) => {
    const choices = group.split(OR).flatMap((operand) => readOperand(operand, field).map(({ text }) => sourceOf(text)));
    return choices.length > 1 ? `(${choices.join("|")})` : choices.join("");
  });
  const orders = permutations(sources).map((order) => order.join(".*"));
  return [{ field, text: `(?s)${orders.join("|")}`, pattern: true }];
}

function readOperand(operand: string, field: Field | null): Term[] {
  return parseTerms(operand.replace(/^[\s(+]+|[\s)]+$/g, ""))
    .filter(({ text }) => /[^\s*.\p{Pd}]/u.test(text))
    .map((term) => ({ ...term, field: term.field ?? field }));
}

/** Beside a single letter, as in “A*”, a star is part of a name. */
function hasWildcard(text: string): boolean {
  return /[\p{L}\p{N}]{2}\.?\*|\*[\p{L}\p{N}]{2}/u.test(text);
}

function expandWildcards(term: Term): Term {
  return term.pattern || !hasWildcard(term.text) ? term : { ...term, text: sourceOf(term.text), pattern: true };
}

/** The pattern for whole words, in which `*` stands for any part of a word. RE2's `\b` knows only ASCII letters. */
function sourceOf(words: string): string {
  const parts = words.split(WILDCARD).filter(Boolean);
  const body = parts.map((part) => part.replace(/[\\^$.+?()[\]{}|/]/g, "\\$&")).join("\\S*");
  return (/^\w/.test(words) ? "\\b" : "") + body + (/\w$/.test(words) ? "\\b" : "");
}

function permutations(items: string[]): string[][] {
  if (items.length < 2) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}
