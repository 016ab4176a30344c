import { describe, expect, it } from "vitest";
import { nextDigest } from "../../src/options/digest/next.ts";
import { describeSchedule, formatSchedule, parseSchedule, type Schedule } from "../../src/options/digest/schedule.ts";

const read = (typed: string) => parseSchedule(typed, "UTC") as Schedule;

describe("a schedule", () => {
  it.each([
    ["hourly", "every hour (UTC)"],
    ["Daily", "every day at 09:00 (UTC)"],
    ["daily at 5:30 pm in america/new_york", "every day at 17:30 (America/New_York)"],
    ["daily 12am Asia/Kolkata", "every day at 00:00 (Asia/Kolkata)"],
    ["weekly", "every Monday at 09:00 (UTC)"],
    ["weekly on Sundays, 18.15 GMT", "every Sunday at 18:15 (UTC)"],
  ])("%s means %s", (typed, meaning) => {
    expect(describeSchedule(read(typed))).toBe(meaning);
    expect(parseSchedule(formatSchedule(read(typed)), "Asia/Tokyo")).toEqual(read(typed));
  });

  it.each([
    ["monthly", /hourly, daily or weekly/],
    ["hourly 09:00", /takes no time/],
    ["daily 24:00", /not a time of day/],
    ["daily 13pm", /not a time of day/],
    ["daily mon", /Only a weekly/],
    ["daily 09:00 17:00", /one day, one time/],
    ["daily 09:00 BST", /such as Europe\/Paris/],
  ])("%s is refused", (typed, error) => {
    expect(parseSchedule(typed, "UTC")).toEqual({ error: expect.stringMatching(error) });
  });
});

it.each([
  ["daily 09:00", "2027-01-01T08:59", ["2027-01-01T09:00", "2027-01-02T09:00"]],
  ["weekly mon 09:00 Pacific/Auckland", "2027-01-01T00:00", ["2027-01-03T20:00", "2027-01-10T20:00"]],
  ["hourly Asia/Kathmandu", "2027-01-01T00:00", ["2027-01-01T00:15", "2027-01-01T01:15"]],
  // Clocks go forward over the time, and back over it.
  ["daily 02:30 Europe/Paris", "2027-03-27T12:00", ["2027-03-28T01:30", "2027-03-29T00:30"]],
  ["daily 02:30 Europe/Paris", "2027-10-30T12:00", ["2027-10-31T00:30", "2027-11-01T01:30"]],
  ["daily 01:30 America/New_York", "2027-11-06T12:00", ["2027-11-07T05:30", "2027-11-08T06:30"]],
  ["daily 00:00 America/Havana", "2027-03-13T12:00", ["2027-03-14T05:00", "2027-03-15T04:00"]],
  ["hourly Europe/Paris", "2027-10-30T23:30", ["2027-10-31T00:00", "2027-10-31T01:00", "2027-10-31T02:00"]],
])("%s, from %s UTC, is due at %j", (typed, from, times) => {
  let at = Date.parse(`${from}Z`);
  for (const time of times) {
    at = nextDigest(read(typed), at);
    expect(new Date(at).toISOString()).toBe(`${time}:00.000Z`);
  }
});
