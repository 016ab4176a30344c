import { type Account, accountKey } from "../chat/refs.ts";
import type { Store } from "../store/store.ts";
import { consumeRateLimit, type Slot } from "../store/waits.ts";
import { MINUTE } from "../time.ts";

/** Counts one fetch that an account asked for, of a feed or of an article's page, against MAX_FETCHES_PER_MINUTE. */
export function reserveFetch(store: Store, account: Account, perMinute: number, now: number): Promise<Slot> {
  return store.write((db) => consumeRateLimit(db, `fetch:${accountKey(account)}`, perMinute, MINUTE, now));
}
