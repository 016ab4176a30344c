import { truncate } from "../../text/truncate.ts";

export interface Schedule {
  every: "hourly" | "daily" | "weekly";
  /** From 0 for Sunday. It counts only in a weekly schedule. */
  weekday: number;
  /** After midnight. It does not count in an hourly schedule. */
  minutes: number;
  /** An IANA name. */
  zone: string;
}

const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/** Reads `hourly`, `daily 09:00` or `weekly mon 9am Europe/Paris`. What is left out is Monday, 09:00 and `zone`. */
export function readSchedule(typed: string, zone: string): Schedule | { fault: string } {
  const [first = "", ...words] = typed.replace(/(?<=\d)\s+(?=[ap]m\b)/i, "").split(/[\s,]+/);
  const every = (["hourly", "daily", "weekly"] as const).find((name) => name === first.toLowerCase());
  if (!every) return { fault: "It must start with hourly, daily or weekly." };
  const given: Partial<Schedule> = {};
  for (const word of words.filter((word) => !/^(?:at|on|in|)$/i.test(word))) {
    const part = readPart(word, every);
    if (typeof part === "string") return { fault: part };
    if (Object.keys(part).some((key) => key in given)) return { fault: "It takes one day, one time and one zone." };
    Object.assign(given, part);
  }
  return { every, weekday: 1, minutes: 9 * 60, zone, ...given };
}

/** As `readSchedule` reads it. */
export function writeSchedule({ every, weekday, minutes, zone }: Schedule): string {
  const day = every === "weekly" && WEEKDAYS[weekday]?.slice(0, 3).toLowerCase();
  return [every, day, every !== "hourly" && clockTime(minutes), zone].filter(Boolean).join(" ");
}

export function describeSchedule({ every, weekday, minutes, zone }: Schedule): string {
  if (every === "hourly") return `every hour (${zone})`;
  return `every ${every === "daily" ? "day" : WEEKDAYS[weekday]} at ${clockTime(minutes)} (${zone})`;
}

function readPart(word: string, every: Schedule["every"]): Partial<Schedule> | string {
  const shown = `“${truncate(word, 40)}”`;
  if (/^\d/.test(word)) {
    if (every === "hourly") return "An hourly digest goes out on the hour, so it takes no time.";
    const minutes = readTime(word);
    return minutes === null ? `${shown} is not a time of day from 00:00 to 23:59.` : { minutes };
  }
  const weekday = WEEKDAYS.findIndex(
    (day) => word.length >= 3 && `${day}s`.toLowerCase().startsWith(word.toLowerCase()),
  );
  if (weekday >= 0) return every === "weekly" ? { weekday } : "Only a weekly digest takes a day.";
  const zone = readZone(word);
  return zone ? { zone } : `${shown} is not a day, a time, or a time zone such as Europe/Paris or America/New_York.`;
}

function readTime(word: string): number | null {
  const [, hours, minutes = "0", half] = /^(\d\d?)(?:[:.]([0-5]\d))?([ap]m)?$/.exec(word.toLowerCase()) ?? [];
  const hour = Number(hours);
  if (!(half ? hour >= 1 && hour <= 12 : hour <= 23)) return null;
  return (half ? (hour % 12) + (half === "pm" ? 12 : 0) : hour) * 60 + Number(minutes);
}

function readZone(word: string): string | null {
  if (/^(?:utc|gmt)$/i.test(word)) return "UTC";
  // Intl takes some abbreviations too, and reads BST as Bangladesh.
  if (!word.includes("/")) return null;
  try {
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: word }).resolvedOptions();
    // It also gives some zones their former names, such as Asia/Calcutta.
    return timeZone.toLowerCase() === word.toLowerCase() ? timeZone : word;
  } catch {
    return null;
  }
}

function clockTime(minutes: number): string {
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}
