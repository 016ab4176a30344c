import { HOUR } from "../../../time.ts";
import { parseDate } from "../dates.ts";

/** Names that mean standard or summer time, whichever holds on the day. */
const REGIONS: [name: RegExp, zone: string][] = [
  [/^(?:et|(?:us )?eastern)$/, "America/New_York"],
  [/^(?:ct|(?:us )?central)$/, "America/Chicago"],
  [/^(?:mt|(?:us )?mountain)$/, "America/Denver"],
  [/^(?:pt|(?:us )?pacific)$/, "America/Los_Angeles"],
  [/^(?:akt|alaskan?)$/, "America/Anchorage"],
  [/^hawaii(?:an|-aleutian)?$/, "Pacific/Honolulu"],
  [/^atlantic$/, "America/Halifax"],
  [/^(?:british|uk|irish|western european)$/, "Europe/London"],
  [/^(?:central european?|w\. europe|romance|mitteleuropäische)$/, "Europe/Berlin"],
  [/^eastern european$/, "Europe/Athens"],
  [/^(?:india|indian|mumbai|(?:new )?delhi)$/, "Asia/Kolkata"],
  [/^(?:china|beijing)$/, "Asia/Shanghai"],
  [/^(?:japan|korean?)$/, "Asia/Tokyo"],
  [/^(?:aet|(?:australian|aus) eastern)$/, "Australia/Sydney"],
  [/^australian central$/, "Australia/Adelaide"],
  [/^australian western$/, "Australia/Perth"],
  [/^(?:nzt|new zealand)$/, "Pacific/Auckland"],
  [/^bras[ií]lia$/, "America/Sao_Paulo"],
];
/** A time of day, and the words after it. A year may follow them, as `date` writes it. */
const NAMED_ZONE =
  /(\d:\d\d(?:\.\d+)?(?:\s?[ap]\.?m\b\.?)?)(z|\s?(?:gmt|utc)?[+-]\d\d:?\d\d)?[\s,]{0,3}[[(]?(?![ap]\.?m\b)(\p{L}[\p{L}_/ .&()-]{1,60}?)[\])]?( \d{4})?$/iu;
const NEEDS_NO_NAME = /(?:[+-]\d\d:?\d\d|\dZ|GMT|UTC)$/;

let cities: Map<string, string> | undefined;
const formats = new Map<string, Intl.DateTimeFormat>();

/** Whether `parseZonedDate` could read this date otherwise than `parseDate` does. */
export function mayNameZone(input: string | undefined): boolean {
  return input !== undefined && input.length <= 100 && !NEEDS_NO_NAME.test(input);
}

/** As `parseDate`, and also reads a zone that is written as `ET`, spelt out, or named by a city. */
export function parseZonedDate(input: string | undefined): number | null {
  const found = input && mayNameZone(input) ? NAMED_ZONE.exec(input.trim()) : null;
  if (!found) return parseDate(input);
  const [, time, offset = "", written = "", year = ""] = found;
  const name = written.toLowerCase();
  const zone = zoneOf(
    name.replace(/ (?:(?:standard|daylight|summer)(?: savings?)?(?: time)?|time|(?:sommer|normal)?zeit)\b.*/, ""),
  );
  if (!zone) return parseDate(input);
  // The name is cut out first, since `Lisbon` begins as a month does.
  const clock = parseDate(found.input.slice(0, found.index) + time + offset + year);
  if (clock === null || offset) return clock;
  if (!/standard|daylight|summer/.test(name)) return clock - offsetAt(clock - offsetAt(clock, zone), zone);
  const seasons = [0, 6].map((month) => offsetAt(Date.UTC(new Date(clock).getUTCFullYear(), month), zone));
  return clock - Math.min(...seasons) - (name.includes("standard") ? 0 : HOUR);
}

function zoneOf(name: string): string | undefined {
  const words = name.replace(/^us\//, "");
  const region = REGIONS.find(([pattern]) => pattern.test(words))?.[1];
  if (region || name.length < 4) return region;
  const cityOf = (zone: string): string =>
    zone
      .slice(zone.lastIndexOf("/") + 1)
      .replaceAll("_", " ")
      .toLowerCase();
  // Node lists some zones only under their former names.
  cities ??= new Map(
    [
      ...Intl.supportedValuesOf("timeZone"),
      "Asia/Kolkata",
      "Europe/Kyiv",
      "Asia/Kathmandu",
      "Asia/Ho_Chi_Minh",
      "Asia/Yangon",
    ].map((zone) => [cityOf(zone), zone]),
  );
  return cities.get(cityOf(name));
}

/** Milliseconds east of UTC. */
function offsetAt(time: number, timeZone: string): number {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  formats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
  return (sign === "-" ? -HOUR : HOUR) * (Number(hours) + Number(minutes) / 60);
}
