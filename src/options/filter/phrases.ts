import { foldAccents } from "../../text/tokenize.ts";

/** A letter or digit of a script that puts spaces between words. In the others a word can start anywhere. */
const WORD_CHARACTER =
  /(?![\p{scx=Hani}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}])[\p{L}\p{N}\p{M}]/u;
const STARTS_IN_WORD = new RegExp(`^${WORD_CHARACTER.source}`, "u");
const ENDS_IN_WORD = new RegExp(`${WORD_CHARACTER.source}$`, "u");
const REST_OF_WORD = new RegExp(`(?:${WORD_CHARACTER.source}){0,1000}`, "uy");
/** A suffix that turns a word into a different name: the term C must not match C# or C++. */
const NAME_SUFFIX = /^(?:#|\+\+)/;
/** Microsoft's .NET, as in ".NET 9" and "Json.NET", and not the end of a domain name. */
const DOT_NET = /(?:(?<![\p{L}\p{N}])\.net|(?<=\b(?:[aA]sp|ASP|vb|VB|ado))\.net|\.N(?:ET|et))(?!\p{sc=Latin})/u;

/** Text to search: patterns match `raw`, and words match `normalized`. */
export interface SearchText {
  raw: string;
  normalized: string;
}

/** Removes the differences that words ignore: case, accents, the kind of apostrophe, and a hyphen in place of a space. */
export function normalize(text: string): string {
  return foldAccents(text)
    .replace(/[‘’ʼ]/g, "'")
    .replaceAll("♯", "#")
    .replace(/(?:[^\S\n]|\p{Pd})+/gu, " ")
    .trim();
}

/** Returns a predicate that finds `phrase` as whole words, not as part of a longer word. */
export function phraseMatcher(phrase: string): (searchText: SearchText) => boolean {
  const wanted = normalize(phrase);
  if (!wanted) return () => false;
  if (wanted === ".net") return ({ raw }) => DOT_NET.test(raw);
  const [needsBoundaryBefore, needsBoundaryAfter] = [STARTS_IN_WORD.test(wanted), ENDS_IN_WORD.test(wanted)];
  return ({ normalized }) => {
    for (let at = normalized.indexOf(wanted); at >= 0; at = normalized.indexOf(wanted, at + 1)) {
      const before = normalized.slice(Math.max(0, at - 2), at);
      const after = normalized.slice(at + wanted.length, at + wanted.length + 2);
      if (needsBoundaryBefore && ENDS_IN_WORD.test(before)) {
        // No later place in this word can match either, and a word may be as long as the text.
        REST_OF_WORD.lastIndex = at;
        REST_OF_WORD.test(normalized);
        at = Math.max(at, REST_OF_WORD.lastIndex - 1);
        continue;
      }
      if (!needsBoundaryAfter || !(STARTS_IN_WORD.test(after) || NAME_SUFFIX.test(after))) return true;
    }
    return false;
  };
}
