import { MINUTE } from "../../src/time.ts";

/**
 * A fixed-window rate limiter in this process's memory. Each call adds `cost` to the client's total for the minute, and
 * returns how many milliseconds it must wait: 0 while the total is within `limit`.
 */
export function createRateLimiter(limit: number): (client: string, cost: number, now: number) => number {
  const costs = new Map<string, number>();
  let endsAt = 0;
  return (client, cost, now) => {
    if (now >= endsAt) {
      costs.clear();
      endsAt = now + MINUTE;
    }
    const total = (costs.get(client) ?? 0) + cost;
    costs.set(client, total);
    return total > limit ? endsAt - now : 0;
  };
}
