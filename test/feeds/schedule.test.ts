import fc from "fast-check";
import { expect, it } from "vitest";
import { type FeedActivity, nextInterval } from "../../src/feeds/schedule.ts";
import { DAY, HOUR, MINUTE } from "../../src/time.ts";

const intervals = { POLL_INTERVAL: 5 * MINUTE, POLL_INTERVAL_MIN: MINUTE, POLL_INTERVAL_MAX: 30 * MINUTE };
const minutes = (pulse: Partial<FeedActivity>, random = 0) =>
  nextInterval({ failures: 0, quietMs: 0, freshForMs: null, first: false, ...pulse }, intervals, random) / MINUTE;

it("checks a busy feed at the shortest gap, and stretches it as the feed goes quiet", () => {
  expect([0, HOUR, 4 * HOUR].map((quietMs) => minutes({ quietMs }))).toEqual([5, 5, 10]);
  expect(minutes({ quietMs: DAY }, 1)).toBe(30);
});

it("lets a cache lifetime lengthen the gap up to the longest, and never shorten it", () => {
  expect([
    minutes({ freshForMs: MINUTE }),
    minutes({ freshForMs: 20 * MINUTE }),
    minutes({ freshForMs: DAY }, 1),
  ]).toEqual([5, 20, 30]);
});

it("backs off from a failing feed with jitter, and never gives up", () => {
  expect([1, 2, 3].map((failures) => minutes({ failures }))).toEqual([5, 10, 20]);
  expect([0, 1].map((random) => minutes({ failures: 5000 }, random))).toEqual([24, 30]);
});

it("spreads feeds that were first checked together over a whole interval", () => {
  expect([0, 0.5, 1].map((random) => minutes({ first: true }, random))).toEqual([5, 7.5, 10]);
});

it("always stays between the two settings", () => {
  const pulse = fc.record({
    failures: fc.nat(50),
    quietMs: fc.integer(),
    freshForMs: fc.option(fc.nat()),
    first: fc.boolean(),
  });
  fc.assert(
    fc.property(
      pulse,
      fc.nat(100),
      (one, percent) => minutes(one, percent / 100) >= 5 && minutes(one, percent / 100) <= 30,
    ),
    { seed: 1 },
  );
});
