import { expect, it } from "vitest";
import { createRateLimiter } from "../../../adapters/web/rate-limit.ts";

it("lets a visitor back in after the minute", () => {
  const consume = createRateLimiter(2);
  expect([0, 1000, 2000, 60_000].map((now) => consume("ada", 1, now))).toEqual([0, 0, 58_000, 0]);
});
