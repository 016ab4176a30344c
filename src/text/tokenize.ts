const MAX_WORD = 40;

/** Letters that Unicode does not take apart, as people type them without the key. */
const PLAIN: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", ı: "i", ς: "σ" };
const UNPLAIN = new RegExp(`[${Object.keys(PLAIN).join("")}]`, "g");

/** Accents, Hebrew and Arabic vowel points, and invisibles. Other marks, as in kana or Devanagari, make the letter. */
const IGNORED = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u065f]|\p{Default_Ignorable_Code_Point}/gu;

/** Scripts that put no space around each word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const LETTER = String.raw`[[\p{L}\p{N}\p{M}]--[${UNSPACED}]]`;
const WORD = new RegExp(
  String.raw`([${UNSPACED}]+)|\.net(?!${LETTER})|[a-z](?:#|\+\+)|${LETTER}+|\p{Extended_Pictographic}`,
  "gv",
);

/** Without case and accents. */
export function foldAccents(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(IGNORED, "")
    .replace(UNPLAIN, (letter) => PLAIN[letter] ?? letter)
    .normalize("NFC");
}

/**
 * The words of a text or a search, repeats too. `c#`, `c++` and `.net` are words. Chinese, Japanese and the like give
 * each character with the next, so that any run of them is found. No word holds a quote, a space or a backslash.
 */
export function tokenize(text: string): string[] {
  const words: string[] = [];
  for (const [word, unspaced] of foldAccents(text).matchAll(WORD)) {
    if (unspaced) {
      const characters = [...unspaced];
      for (const [i, character] of characters.entries()) words.push(character + (characters[i + 1] ?? ""));
    } else if (word === ".net") words.push(word, "net");
    else words.push(word.length > MAX_WORD ? [...word].slice(0, MAX_WORD).join("") : word);
  }
  return words;
}
