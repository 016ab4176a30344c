import { foldAccents } from "../../text/tokenize.ts";

/** A letter or digit of a script that puts spaces between words. In the others a word can start anywhere. */
const SPACED =
  /(?![\p{scx=Hani}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}])[\p{L}\p{N}\p{M}]/u;
const STARTS_IN_WORD = new RegExp(`^${SPACED.source}`, "u");
const ENDS_IN_WORD = new RegExp(`${SPACED.source}$`, "u");
/** What makes another name of a letter: C is not C# or C++. */
const SUFFIX = /^(?:#|\+\+)/;
/** The platform, as in ".NET 9" and "Json.NET", and not the end of a domain name. */
const DOT_NET = /(?:(?<![\p{L}\p{N}])\.net|(?<=\b(?:[aA]sp|ASP|vb|VB|ado))\.net|\.N(?:ET|et))(?!\p{sc=Latin})/u;

/** Text to look in, as written and as compared. */
export interface Passage {
  written: string;
  plain: string;
}

/** Case, accents, the kind of apostrophe, and a hyphen in place of a space make no difference. */
export function plainOf(text: string): string {
  return foldAccents(text)
    .replace(/[‘’ʼ]/g, "'")
    .replaceAll("♯", "#")
    .replace(/(?:[^\S\n]|\p{Pd})+/gu, " ")
    .trim();
}

/** A test for a whole word or phrase. */
export function wholeWords(phrase: string): (passage: Passage) => boolean {
  const wanted = plainOf(phrase);
  if (!wanted) return () => false;
  if (wanted === ".net") return ({ written }) => DOT_NET.test(written);
  const [opens, closes] = [STARTS_IN_WORD.test(wanted), ENDS_IN_WORD.test(wanted)];
  return ({ plain }) => {
    for (let at = plain.indexOf(wanted); at >= 0; at = plain.indexOf(wanted, at + 1)) {
      const before = plain.slice(Math.max(0, at - 2), at);
      const after = plain.slice(at + wanted.length, at + wanted.length + 2);
      if (opens && ENDS_IN_WORD.test(before)) continue;
      if (!closes || !(STARTS_IN_WORD.test(after) || SUFFIX.test(after))) return true;
    }
    return false;
  };
}
