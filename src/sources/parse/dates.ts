// The frozen date (`FrozenReading` in feed.ts). A change here repeats posts: new rules go into present/.

/** How the names of the months begin, without accents, in the languages whose feeds write them out. */
const MONTHS = [
  "jan|ene|gen|sty|led|oca|tammi|ian|янв|січ|ιαν",
  "feb|fev|lut|uno|sub|helmi|фев|лют|φεβ",
  "mar(?!ras)|mrz|maa|mrt|maer|brez|мар|бер|μαρ",
  "apr|avr|abr|kwi|dub|nis|huhti|апр|кві|απρ",
  "ma[yijg]|mei|kve|touko|ма[ия]|тра|μαι",
  "jun|juin|giu|cze|cerv(?!enc|enec)|haz|kesa|iun|июн|чер|ιουν",
  "jul|juil|lug|lip|cerven[ce]|tem|heina|iul|июл|лип|ιουλ",
  "aug|aou|ag[ou]|sie|srp|elo|авг|сер|αυγ",
  "sep|set|wrz|zar|eyl|syys|szep|сен|вер|σεπ",
  "o[ck]t|ott|out|paz|rij|eki|loka|окт|жов|οκτ",
  "nov|lis|kas|marras|noi|ноя|лис|νοε",
  "de[czs]|dic|gru|pro|ara|joulu|дек|гру|δεκ",
].map((names) => new RegExp(`^(?:${names})`));

/** Hours east of UTC. Where a name has several meanings, RFC 822's or else the commonest. */
const ZONES: Record<string, number> = {
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, akst: -9, akdt: -8, hst: -10 },
  ...{ ast: -4, adt: -3, nst: -3.5, ndt: -2.5, brt: -3, brst: -2, art: -3, bst: 1, west: 1, wat: 1, cet: 1, mez: 1 },
  ...{ met: 1, cest: 2, mesz: 2, mest: 2, eet: 2, sast: 2, eest: 3, msk: 3, eat: 3, idt: 3, trt: 3, msd: 4, pkt: 5 },
  ...{ ist: 5.5, ict: 7, wib: 7, hkt: 8, sgt: 8, pht: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, acdt: 10.5, aest: 10 },
  ...{ aedt: 11, nzst: 12, nzdt: 13 },
};
const TIME = /(?<![\d+])(\d{1,2})[:h](\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?(?:\s*([ap])\.?m\b\.?)?/;
const OFFSET = /^\s*(?:gmt|utc?|z)?\s*([+-])(\d\d?):?(\d\d)?(?!\d)/;

/** RFC 822 and ISO 8601 with a zone, on days that every month has. `Date.parse` reads these correctly, and faster. */
const STANDARD =
  /^(?:[A-Z][a-z]{2}, (?:[01]\d|2[0-8]) (?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec) 20\d\d \d\d:\d\d:\d\d (?:GMT|[+-]\d{4})|20\d\d-\d\d-(?:[01]\d|2[0-8])T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))$/;

type Day = [year: number, month: number, day: number];

/** The instant that a feed's date names, or null. A date without a zone is in UTC. */
export function parseDate(input: string | null | undefined): number | null {
  if (!input || input.length > 100) return null;
  if (STANDARD.test(input)) return Date.parse(input) || null;
  const text = input.trim().toLowerCase();
  if (/^1\d{9}(?:\d{3})?$/.test(text)) return Number(text.padEnd(13, "0"));
  const expanded = text.replace(
    /^(\d{4})(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d))?(?![\d])/,
    (_, y, m, d, h = 0, min = 0, s = 0) => `${y}-${m}-${d} ${h}:${min}:${s}`,
  );

  const time = TIME.exec(expanded.replace(/^(\d{4}-\d\d-\d\d)(?=[+-]\d\d:)/, "$1 0:0"));
  const after = time ? time.input.slice(time.index + time[0].length) : "";
  const day = dayOf(time ? `${time.input.slice(0, time.index)} ${after.replace(OFFSET, "")}` : expanded);
  if (!day) return null;
  const [year, month, date] = day;
  const [, hours = 0, minutes = 0, seconds = 0, fraction = 0, meridiem] = time ?? [];
  const hour = meridiem ? (Number(hours) % 12) + (meridiem === "p" ? 12 : 0) : Number(hours);
  const midnight = Date.UTC(year, month - 1, date);
  if (year < 1000 || month < 1 || month > 12 || new Date(midnight).getUTCDate() !== date) return null;
  if (hour > 24 || Number(minutes) > 59 || Number(seconds) > 60) return null;
  // Generators write the Unix epoch when they have no date.
  if (Math.abs(midnight) <= 86_400_000) return null;
  const minute = hour * 60 + Number(minutes) - offsetMinutes(after);
  return midnight + (minute * 60 + Number(seconds)) * 1000 + Number(String(fraction).padEnd(3, "0").slice(0, 3));
}

function dayOf(text: string): Day | null {
  const numbers = text.match(/\d+/g) ?? [];
  const [first = 0, second = 0, third = 0] = numbers.map(Number);
  const yearFirst = numbers[0]?.length === 4;
  if (yearFirst && numbers.length >= 3) return [first, second, third];
  const month = monthOf(text);
  if (month && numbers.length >= 2) return yearFirst ? [first, month, second] : [fullYear(second), month, first];
  if (numbers.length === 3) {
    // `01/02/2024` is January in one country and February in another, while dots always put the day first.
    if (first > 12 || first === second || /\d\.\s?\d/.test(text)) return [fullYear(third), second, first];
    if (second > 12) return [fullYear(third), first, second];
  }
  return null;
}

function monthOf(text: string): number {
  const words =
    text
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .match(/\p{L}{3,}/gu) ?? [];
  // Search from the end, because the weekday comes first and `mar` is also Tuesday in Spanish and French.
  for (const word of words.reverse()) {
    const month = MONTHS.findIndex((names) => names.test(word));
    if (month >= 0) return month + 1;
  }
  return 0;
}

function fullYear(year: number): number {
  return year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
}

function offsetMinutes(afterTime: string): number {
  const [, sign, hours, minutes = 0] = OFFSET.exec(afterTime) ?? [];
  if (sign) return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const name = /[a-z]{3,}/.exec(afterTime)?.[0] ?? "";
  return Object.hasOwn(ZONES, name) ? (ZONES[name] ?? 0) * 60 : 0;
}
