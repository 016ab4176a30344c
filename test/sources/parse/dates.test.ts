import { expect, it } from "vitest";
import { parseDate } from "../../../src/sources/parse/dates.ts";

it.each([
  "Tue, 03 Mar 2026 14:05:00 GMT",
  "Tue, 03 Mar 2026 15:05:00 +0100",
  "Tue, 3 Mar 26 09:05 EST",
  "Tuesday, March 3rd, 2026 2:05 PM",
  "Tue, 03 Mar 2026 16:05:00 CEST",
  "Tue, 03 Mar 2026 19:35:00 GMT+5:30",
  "Tue Mar 03 2026 15:05:00 GMT+0100 (Central European Time)",
  "Tue Mar  3 06:05:00 PST 2026",
  "03-Mar-2026 14:05:00 UT",
  "2026-03-03T14:05:00",
  "2026-03-03T11:05:00.000-03:00",
  " 2026-03-03 15:05:00 +0100 CET ",
  "2026/3/3 14:05",
  "2026年3月3日 14:05",
  "20260303T140500Z",
  "03.03.2026 14:05",
  "Di, 03 Mär 2026 15:05:00 MEZ",
  "mardi 3 mars 2026 14h05",
  "Вт, 03 марта 2026 17:05:00 MSK",
  "1772546700",
])("reads %s", (written) => expect(parseDate(written)).toBe(Date.UTC(2026, 2, 3, 14, 5)));

it.each([
  ["mar, 29 set 2026", "2026-09-29"],
  ["29 de diciembre de 2026", "2026-12-29"],
  ["12/29/2026", "2026-12-29"],
  ["29/12/99", "1999-12-29"],
  ["2026-12-29", "2026-12-29"],
])("reads %s as that day in UTC", (written, day) => expect(parseDate(written)).toBe(Date.parse(day)));

it.each([
  "",
  "yesterday",
  "2026-02-30T10:00:00Z",
  "0000-00-00 00:00:00",
  "0001-01-01T00:00:00Z",
  "Thu, 01 Jan 1970 00:00:00 +0000",
  "01/02/2026",
  "2026-03-03 25:61",
])("gives no date for %j", (written) => expect(parseDate(written)).toBeNull());
