export const CDATA_START = "<![CDATA[";
export const CDATA_END = "]]>";

/** The next index of `needle` at or after `from`, or Infinity. */
export type Search = (needle: string, from: number) => number;

/** A memoised `indexOf`, so that repeated searches for something missing or far away take linear time in all. */
export function searchIn(text: string): Search {
  const last = new Map<string, { from: number; found: number }>();
  return (needle, from) => {
    const cached = last.get(needle);
    if (cached && cached.from <= from && from <= cached.found) return cached.found;
    const index = text.indexOf(needle, from);
    const found = index < 0 ? Number.POSITIVE_INFINITY : index;
    last.set(needle, { from, found });
    return found;
  };
}

/**
 * The index after the comment or CDATA section that opens at `at`. If it never closes, only its first characters are
 * skipped.
 */
export function skipSection(text: string, at: number, search: Search): number {
  const end = search(text[at + 2] === "-" ? "-->" : CDATA_END, at + 4);
  return Number.isFinite(end) ? end + 3 : at + 4;
}
