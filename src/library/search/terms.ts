// A term of the search index joins three things: the person's id, a letter for where in the save the word stands (its
// level), and the word. A search thus reads no other person's terms. It ranks by querying one level after another for
// its first few matches, so it never scores all matches.

import { tokenize } from "../../text/tokenize.ts";
import { tagKey } from "../tags/names.ts";
import type { WordCounts } from "./word-counts.ts";

/**
 * `heading` is the title and tags. `keywords` adds the feed, author, summary and frequent words; `anywhere`, the rest.
 */
const LEVELS = { heading: "h", keywords: "s", anywhere: "a" } as const;
const TAG = "t";

/** A word that a text uses this often is one of its keywords. */
const KEYWORD_USES = 3;
/** PostgreSQL takes a megabyte of terms for a row. */
const MAX_TERM_BYTES = 700_000;
const MAX_SEARCH_WORDS = 16;

export interface Searchable {
  title: string;
  tags: readonly string[];
  /** The feed's name, the author and the summary. */
  about: string;
  /** The words of its text. */
  uses: WordCounts;
}

/** A save matches when it has every term of `exact`, and a term that begins with each of `prefixes`. */
export interface TermQuery {
  exact: string[];
  prefixes: string[];
}

function term(personId: number, level: string, word: string): string {
  return personId.toString(36).padStart(6, "0") + level + word;
}

export function termsOf(personId: number, { title, tags, about, uses }: Searchable): string[] {
  const heading = new Set(tokenize([title, ...tags].join("\n")));
  const keywords = new Set([...heading, ...tokenize(about)]);
  for (const [word, count] of uses) if (count >= KEYWORD_USES) keywords.add(word);
  const at = (level: string, words: Iterable<string>): string[] => [...words].map((w) => term(personId, level, w));
  let bytes = 0;
  return [
    ...at(TAG, tags.map(tagKey)),
    ...at(LEVELS.heading, heading),
    ...at(LEVELS.keywords, keywords),
    ...at(LEVELS.anywhere, new Set([...keywords, ...uses.keys()])),
  ].filter((one) => {
    bytes += Buffer.byteLength(one);
    return bytes <= MAX_TERM_BYTES;
  });
}

/** What to ask the index, best matches first. Nothing when what was typed holds no word. */
export function termQueries(personId: number, search: string, tag: string): TermQuery[] {
  const tagged = tokenize(tag).map((key) => term(personId, TAG, key));
  if (!search) return tagged.length > 0 ? [{ exact: tagged, prefixes: [] }] : [];
  const words = [...new Set(tokenize(search))].slice(0, MAX_SEARCH_WORDS);
  if (words.length === 0) return [];
  const at = (level: string): string[] => words.map((word) => term(personId, level, word));
  return [
    { exact: [...tagged, ...at(LEVELS.heading)], prefixes: [] },
    ...Object.values(LEVELS).map((level) => ({ exact: tagged, prefixes: at(level) })),
  ];
}
