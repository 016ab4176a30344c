export type Field = "author" | "category" | "title";

/** One item of a comma list. Without a `field` it is looked for in the title, the text and the categories. */
export interface Term {
  field: Field | null;
  text: string;
  pattern: boolean;
}

/** A pattern may hold commas, so it runs to the slash before the next comma, but not into another pattern. */
const TERM =
  /[\s"“”„]*(?:(author|category|title)\s*=\s*)?(?:\/((?:\\.|(?!,\s+(?:\w+=)?\/[^\s,])[^\\\n])+?)\/i?(?=["“”\s]*(?:[,，、\n]|$))|([^,，、\n]*))/giu;
const OUTER_QUOTES = /^[\s"“”„]+|(?<![\s"“”])[\s"“”]+$/g;

export function parseTerms(list: string): Term[] {
  return [...list.matchAll(TERM)].flatMap(([, name, pattern, words = ""]) => {
    const field = (name?.toLowerCase() ?? null) as Field | null;
    const text = pattern ?? words.replace(OUTER_QUOTES, "").replace(/^['‘](.+)['’]$/, "$1");
    return text || field ? [{ field, text, pattern: pattern !== undefined }] : [];
  });
}

export function formatTerms(terms: readonly Term[]): string {
  return terms
    .map(({ field, text, pattern }) => (field ? `${field}=` : "") + (pattern ? `/${text}/` : text))
    .join(", ");
}

/**
 * The terms of a typed list as they are read again once it is stored. That can differ from the first reading: without
 * its outer quotes, a phrase may have further quotes to lose, or be a pattern. So the list is read again until it stays
 * the same.
 */
export function termsAsStored(typed: string): Term[] {
  let [list, terms] = [typed, parseTerms(typed)];
  for (let readings = 0; readings < typed.length && formatTerms(terms) !== list; readings++) {
    list = formatTerms(terms);
    terms = parseTerms(list);
  }
  return terms;
}
