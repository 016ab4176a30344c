const MAX_TOKEN_LENGTH = 40;

/** Letters that NFKD does not decompose, with what people type in their place. */
const REPLACEMENTS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ı: "i",
  ς: "σ",
};
const REPLACEABLE = new RegExp(`[${Object.keys(REPLACEMENTS).join("")}]`, "g");

/**
 * Accents, Hebrew and Arabic vowel points, and invisible characters. Marks in kana or Devanagari change the letter, and
 * stay.
 */
const IGNORED = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u065f]|\p{Default_Ignorable_Code_Point}/gu;

/**
 * `normalize` sorts a run of combining marks in quadratic time, so a run is cut at the 30 that Unicode's stream-safe
 * format allows. The two half-width kana signs decompose to marks.
 */
const EXCESS_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

/** Scripts that put no space around each word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const LETTER = String.raw`[[\p{L}\p{N}\p{M}]--[${UNSPACED}]]`;
const WORD = new RegExp(
  String.raw`([${UNSPACED}]+)|\.net(?!${LETTER})|[a-z](?:#|\+\+)|${LETTER}+|\p{Extended_Pictographic}`,
  "gv",
);

/** Lowercases and removes accents, for comparing and searching. */
export function foldAccents(text: string): string {
  return text
    .replace(EXCESS_MARKS, "$1")
    .normalize("NFKD")
    .toLowerCase()
    .replace(IGNORED, "")
    .replace(REPLACEABLE, (letter) => REPLACEMENTS[letter] ?? letter)
    .replace(EXCESS_MARKS, "$1")
    .normalize("NFC");
}

/**
 * Splits a text or a search query into search tokens, duplicates included. `c#`, `c++` and `.net` are tokens. Scripts
 * without spaces, such as Chinese, yield overlapping bigrams, so that any substring is found. No token holds a quote, a
 * space or a backslash.
 */
export function tokenize(text: string): string[] {
  const tokens: string[] = [];
  for (const [word, unspaced] of foldAccents(text).matchAll(WORD)) {
    if (unspaced) {
      const characters = [...unspaced];
      for (const [i, character] of characters.entries()) tokens.push(character + (characters[i + 1] ?? ""));
    } else if (word === ".net") tokens.push(word, "net");
    else tokens.push(word.length > MAX_TOKEN_LENGTH ? [...word].slice(0, MAX_TOKEN_LENGTH).join("") : word);
  }
  return tokens;
}
