import { truncate } from "../../text/truncate.ts";

export interface Schedule {
  every: "hourly" | "daily" | "weekly";
  /** From 0 for Sunday. Used only by a weekly schedule. */
  weekday: number;
  /** Minutes after local midnight. Not used by an hourly schedule. */
  minutes: number;
  /** An IANA name. */
  zone: string;
}

const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/** Parses `hourly`, `daily 09:00` or `weekly mon 9am Europe/Paris`. What is left out is Monday, 09:00 and `zone`. */
export function parseSchedule(typed: string, zone: string): Schedule | { error: string } {
  const [first = "", ...words] = typed.replace(/(?<=\d)\s+(?=[ap]m\b)/i, "").split(/[\s,]+/);
  const every = (["hourly", "daily", "weekly"] as const).find((name) => name === first.toLowerCase());
  if (!every) return { error: "It must start with hourly, daily or weekly." };
  const given: Partial<Schedule> = {};
  for (const word of words.filter((word) => !/^(?:at|on|in|)$/i.test(word))) {
    const part = parsePart(word, every);
    if (typeof part === "string") return { error: part };
    if (Object.keys(part).some((key) => key in given)) return { error: "It takes one day, one time and one zone." };
    Object.assign(given, part);
  }
  return { every, weekday: 1, minutes: 9 * 60, zone, ...given };
}

/** The inverse of `parseSchedule`. */
export function formatSchedule({ every, weekday, minutes, zone }: Schedule): string {
  const day = every === "weekly" && WEEKDAYS[weekday]?.slice(0, 3).toLowerCase();
  return [every, day, every !== "hourly" && clockTime(minutes), zone].filter(Boolean).join(" ");
}

export function describeSchedule({ every, weekday, minutes, zone }: Schedule): string {
  if (every === "hourly") return `every hour (${zone})`;
  return `every ${every === "daily" ? "day" : WEEKDAYS[weekday]} at ${clockTime(minutes)} (${zone})`;
}

function parsePart(word: string, every: Schedule["every"]): Partial<Schedule> | string {
  const shown = `“${truncate(word, 40)}”`;
  if (/^\d/.test(word)) {
    if (every === "hourly") return "An hourly digest goes out on the hour, so it takes no time.";
    const minutes = parseTime(word);
    return minutes === null ? `${shown} is not a time of day from 00:00 to 23:59.` : { minutes };
  }
  const weekday = WEEKDAYS.findIndex(
    (day) => word.length >= 3 && `${day}s`.toLowerCase().startsWith(word.toLowerCase()),
  );
  if (weekday >= 0) return every === "weekly" ? { weekday } : "Only a weekly digest takes a day.";
  const zone = parseZone(word);
  return zone ? { zone } : `${shown} is not a day, a time, or a time zone such as Europe/Paris or America/New_York.`;
}

function parseTime(word: string): number | null {
  const [, hours, minutes = "0", meridiem] = /^(\d\d?)(?:[:.]([0-5]\d))?([ap]m)?$/.exec(word.toLowerCase()) ?? [];
  const hour = Number(hours);
  if (!(meridiem ? hour >= 1 && hour <= 12 : hour <= 23)) return null;
  return (meridiem ? (hour % 12) + (meridiem === "pm" ? 12 : 0) : hour) * 60 + Number(minutes);
}

function parseZone(word: string): string | null {
  if (/^(?:utc|gmt)$/i.test(word)) return "UTC";
  // Intl takes some abbreviations too, and reads BST as Bangladesh.
  if (!word.includes("/")) return null;
  try {
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: word }).resolvedOptions();
    // Take Intl's capitalisation, but not the former name that it gives some zones, such as Asia/Calcutta.
    return timeZone.toLowerCase() === word.toLowerCase() ? timeZone : word;
  } catch {
    return null;
  }
}

function clockTime(minutes: number): string {
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}
