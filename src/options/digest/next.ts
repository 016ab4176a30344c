import { DAY, HOUR, MINUTE } from "../../time.ts";
import type { Schedule } from "./schedule.ts";

const formats = new Map<string, Intl.DateTimeFormat>();

/** A schedule's first moment after `now`. A time that clocks repeat counts once; one that they skip comes late. */
export function nextDigest({ every, weekday, minutes, zone }: Schedule, now: number): number {
  const local = now + offsetAt(zone, now);
  if (every === "hourly") return now + HOUR - (local % HOUR);
  // From yesterday, because a skipped time late on that day falls on this one.
  for (let day = local - (local % DAY) - DAY; ; day += DAY) {
    if (every === "weekly" && new Date(day).getUTCDay() !== weekday) continue;
    const at = momentOf(day + minutes * MINUTE, zone);
    if (at > now) return at;
  }
}

/** `local` is what the zone's clocks show, counted as if it were UTC. */
function momentOf(local: number, zone: string): number {
  const [before, after] = [local - offsetAt(zone, local - DAY), local - offsetAt(zone, local + DAY)];
  return [before, after].find((at) => at + offsetAt(zone, at) === local) ?? before;
}

function offsetAt(zone: string, at: number): number {
  const format = formats.get(zone) ?? new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  formats.set(zone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(format.format(at)) ?? [];
  return (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}
