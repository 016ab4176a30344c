import { expect, it } from "vitest";
import { createRateLimiter, MAX_CLIENTS } from "../../src/people/rate-limit.ts";

it("lets a visitor back in after the minute", () => {
  const consume = createRateLimiter(2);
  expect([0, 1000, 2000, 60_000].map((now) => consume("ada", 1, now))).toEqual([0, 0, 58_000, 0]);
});

it("forgets the quietest client when there are too many, and not a busy one", () => {
  const consume = createRateLimiter(1);
  consume("quiet", 1, 0);
  for (let n = 0; n < MAX_CLIENTS; n++) for (const client of ["busy", String(n)]) consume(client, 1, 0);
  expect([consume("busy", 1, 0), consume("quiet", 1, 0)]).toEqual([60_000, 0]);
});
