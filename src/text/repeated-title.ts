// Microblogs and news searches repeat an entry's title as its text. Only letters and digits are compared, since the two
// differ in their line breaks and punctuation.

/** Discord cuts a longer title, so the summary is the one to keep. */
const LONG_TITLE = 250;
/** A shorter title may well be the subject of the first sentence, as in "Version 2 is out". */
const SENTENCE_TITLE = 40;
const CUT_OFF = /(?:…|\.{3})[\])]?$/;
/** What bridges put before a post in its title: `RT by @ann: `, `Ann Lee: "`. */
const BYLINE = /^[^:]{1,50}: /;
const SIGNS = /[^\p{L}\p{N}]+/gu;
const LETTER = /[\p{L}\p{N}]/u;

const lettersOf = (text: string): string => text.toLowerCase().replace(SIGNS, "");

/** What a summary adds to its title: nothing, the sentences after the title, or all of it. */
export function withoutTitle(summary: string, title: string | null): string | null {
  if (!title || title.length > LONG_TITLE) return summary;
  if (summary.length <= title.length + 10 && summary.length > title.length / 3) {
    const [said, whole] = [lettersOf(summary), lettersOf(title)];
    if (said && (whole.startsWith(said) || (said.length > 15 && whole.includes(said)))) return null;
  }
  const end = CUT_OFF.test(title) ? -1 : endOfTitle(summary, title);
  if (end < 0) return summary;
  const [, gap = "", rest = ""] = /^([^\p{L}\p{N}#@“„«([$€£]*)(.*)$/su.exec(summary.slice(end)) ?? [];
  if (!rest) return null;
  const isSource =
    title.length >= 20 &&
    /\s/.test(gap) &&
    /^(?:(?:\p{Lu}\S*|\S+\.\w{2,4})(?: |$)){1,5}$/u.test(rest) &&
    !/[.!?…]$/.test(rest);
  if (isSource) return null;
  return /[.!?:·|–—-]["”’)]? |[。！？]/.test(gap) ? rest : summary;
}

/** Whether a title is only the start of the summary, as when a generator cuts it from the text. */
export function isStartOf(title: string, summary: string): boolean {
  const endsInWord = title.length >= 20 && summary.startsWith(title) && LETTER.test(summary.charAt(title.length));
  const isCutOff = endsInWord || CUT_OFF.test(title);
  if (!isCutOff && title.length < SENTENCE_TITLE) return false;
  const said = lettersOf(summary);
  return [title, title.replace(BYLINE, "")].some((text) => {
    const start = lettersOf(text).slice(0, 150);
    return start.length >= 8 && said.startsWith(start);
  });
}

/** The index in `summary` after the title's last letter, or -1. It stops at the first difference, so is mostly quick. */
function endOfTitle(summary: string, title: string): number {
  let at = 0;
  for (const character of title) {
    if (!LETTER.test(character)) continue;
    while (at < summary.length && !LETTER.test(summary.charAt(at))) at++;
    if (summary.charAt(at++).toLowerCase() !== character.toLowerCase()) return -1;
  }
  return at || -1;
}
