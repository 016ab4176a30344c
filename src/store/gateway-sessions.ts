import { HOUR } from "../time.ts";
import type { Store } from "./store.ts";
import { reserveSlot } from "./waits.ts";

/**
 * Returns when this process may open a Discord gateway session, `gapMs` after any other process's in the same rate
 * limit bucket. While the database is down that is at once, so that the bot can still tell users of the outage.
 */
export async function reserveGatewaySession(store: Store, bucket: number, gapMs: number): Promise<number> {
  const key = `session:discord:${bucket}`;
  const slot = await store.write((db) => reserveSlot(db, key, gapMs, HOUR, Date.now())).catch(() => null);
  return slot?.granted ? slot.at : 0;
}
