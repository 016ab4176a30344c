import { LRUCache } from "lru-cache";
import { MINUTE } from "../time.ts";

/** With more clients than this in a minute, the one that has been quiet longest is forgotten. */
export const MAX_CLIENTS = 50_000;

/**
 * A fixed-window rate limiter in this process's memory. Each call adds `cost` to the client's total for the minute, and
 * returns how many milliseconds it must wait: 0 while the total is within `limit`.
 */
export function createRateLimiter(limit: number): (client: string, cost: number, now: number) => number {
  const costs = new LRUCache<string, number>({ maxSize: MAX_CLIENTS, sizeCalculation: () => 1 });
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
