// A term is a person, a level and a word in one token. A search thus reads nothing of other people's, and ranks by
// asking level after level for its first few matches, never by scoring them all.

import { tokenize } from "../../text/tokenize.ts";
import { tagKey } from "../tag-names.ts";

/** Each level holds the words of those before it. */
const LEVELS = { heading: "h", subject: "s", anywhere: "a" } as const;
const TAG = "t";

/** A word that a text uses this often is one of its subjects. */
const SUBJECT_USES = 3;
/** PostgreSQL takes a megabyte of terms for a row. */
const MAX_TERM_BYTES = 700_000;
const MAX_SEARCH_WORDS = 16;

export interface Searchable {
  title: string;
  tags: readonly string[];
  /** The feed's name, the author and the summary. */
  about: string;
  text: string;
}

/** A save matches when it has all of `whole`, and a term that begins with each of `begun`. */
export interface Match {
  whole: string[];
  begun: string[];
}

function term(personId: number, level: string, word: string): string {
  return personId.toString(36).padStart(6, "0") + level + word;
}

export function termsOf(personId: number, { title, tags, about, text }: Searchable): string[] {
  const uses = new Map<string, number>();
  for (const word of tokenize(text)) uses.set(word, (uses.get(word) ?? 0) + 1);
  const heading = new Set(tokenize([title, ...tags].join("\n")));
  const subject = new Set([...heading, ...tokenize(about)]);
  for (const [word, count] of uses) if (count >= SUBJECT_USES) subject.add(word);
  const at = (level: string, words: Iterable<string>): string[] => [...words].map((w) => term(personId, level, w));
  let bytes = 0;
  return [
    ...at(TAG, tags.map(tagKey)),
    ...at(LEVELS.heading, heading),
    ...at(LEVELS.subject, subject),
    ...at(LEVELS.anywhere, new Set([...subject, ...uses.keys()])),
  ].filter((one) => {
    bytes += Buffer.byteLength(one);
    return bytes <= MAX_TERM_BYTES;
  });
}

/** What to ask the index, best matches first. Nothing when what was typed holds no word. */
export function matchesFor(personId: number, search: string, tag: string): Match[] {
  const tagged = tokenize(tag).map((key) => term(personId, TAG, key));
  if (!search) return tagged.length > 0 ? [{ whole: tagged, begun: [] }] : [];
  const words = [...new Set(tokenize(search))].slice(0, MAX_SEARCH_WORDS);
  if (words.length === 0) return [];
  const at = (level: string): string[] => words.map((word) => term(personId, level, word));
  return [
    { whole: [...tagged, ...at(LEVELS.heading)], begun: [] },
    ...Object.values(LEVELS).map((level) => ({ whole: tagged, begun: at(level) })),
  ];
}
