import { expect, it } from "vitest";
import { isUnconditional, mayDiscover } from "../../src/polling/check-kind.ts";
import { HOUR } from "../../src/time.ts";

const upTo = (length: number) => Array.from({ length }, (_, index) => index);

it("asks each feed unconditionally once in three days, and few feeds in the same hour", () => {
  const hours = upTo(144).map((id) =>
    upTo(72).filter((hour) =>
      isUnconditional({ id, primed: 1, checkedAt: hour * HOUR, failingSince: null }, (hour + 1) * HOUR),
    ),
  );
  expect(new Set(hours.map(({ length }) => length))).toEqual(new Set([1]));
  expect(Math.max(...upTo(72).map((hour) => hours.filter(([at]) => at === hour).length))).toBeLessThan(5);
});

it("searches for a feed eight times at most, and never once one has been read", () => {
  expect(upTo(5000).filter((failures) => mayDiscover({ primed: 0, revision: 0, failures }))).toHaveLength(8);
  expect(mayDiscover({ primed: 0, revision: 1, failures: 0 })).toBe(false);
});
