export const CDATA_START = "<![CDATA[";
export const CDATA_END = "]]>";

/** The next place of `needle` at or after `from`, or Infinity. */
export type Search = (needle: string, from: number) => number;

/** Remembers each answer, so that asking again and again for something that is missing or far away stays linear. */
export function searchIn(text: string): Search {
  const last = new Map<string, { from: number; found: number }>();
  return (needle, from) => {
    const known = last.get(needle);
    if (known && known.from <= from && from <= known.found) return known.found;
    const index = text.indexOf(needle, from);
    const found = index < 0 ? Number.POSITIVE_INFINITY : index;
    last.set(needle, { from, found });
    return found;
  };
}

/** Where to go on after the comment or CDATA section that opens at `at`. One that never ends hides nothing. */
export function skipSection(text: string, at: number, search: Search): number {
  const end = search(text[at + 2] === "-" ? "-->" : CDATA_END, at + 4);
  return Number.isFinite(end) ? end + 3 : at + 4;
}
