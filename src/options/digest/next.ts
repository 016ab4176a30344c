import { LRUCache } from "lru-cache";
import { DAY, HOUR, MINUTE } from "../../time.ts";
import type { Schedule } from "./schedule.ts";

/** By time zone, because constructing a formatter is slow. */
const formatters = new LRUCache<string, Intl.DateTimeFormat>({
  max: 500,
  memoMethod: (timeZone) => new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }),
});

/**
 * When the next digest after `now` is due. Where daylight saving repeats a local time, only its first occurrence
 * counts. Where it skips one, the digest is late by the length of the gap.
 */
export function nextDigest({ every, weekday, minutes, zone }: Schedule, now: number): number {
  const local = now + offsetAt(zone, now);
  if (every === "hourly") return now + HOUR - (local % HOUR);
  // Start with yesterday: if daylight saving skipped its time just before midnight, that digest is due today.
  for (let day = local - (local % DAY) - DAY; ; day += DAY) {
    if (every === "weekly" && new Date(day).getUTCDay() !== weekday) continue;
    const at = localToUtc(day + minutes * MINUTE, zone);
    if (at > now) return at;
  }
}

/** `local` is what the zone's clocks show, counted as if it were UTC. */
function localToUtc(local: number, zone: string): number {
  const [before, after] = [local - offsetAt(zone, local - DAY), local - offsetAt(zone, local + DAY)];
  return [before, after].find((at) => at + offsetAt(zone, at) === local) ?? before;
}

function offsetAt(zone: string, at: number): number {
  const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(formatters.memo(zone).format(at)) ?? [];
  return (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}
