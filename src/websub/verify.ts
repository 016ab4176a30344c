// A hub asks the callback whether a request to subscribe or unsubscribe was really the bot's.
import type { Core } from "../core.ts";
import { distrustHubs } from "../feeds/hubs.ts";
import type { Settings } from "../settings/settings.ts";
import { DAY, MINUTE, SECOND } from "../time.ts";
import type { Subscription } from "./subscriptions.ts";

/** The lease that is asked for, and the longest that is believed: a hub may drop a subscription without a word. */
export const LEASE_MS = 10 * DAY;
/** The part of a lease after which it is renewed. */
const RENEW_AFTER = 0.75;

/** However short its leases are, a hub is not asked about one feed more often than this. */
export function shortestRequestGap({ POLL_INTERVAL }: Pick<Settings, "POLL_INTERVAL">): number {
  return Math.min(POLL_INTERVAL, 5 * MINUTE);
}

/** Stores what the hub says in `query`, and returns whether the bot agrees. Older hubs also verify unasked. */
export async function verify(
  { store, settings }: Pick<Core, "store" | "settings">,
  { id, feedId, topic, hubHost }: Subscription,
  query: URLSearchParams,
): Promise<boolean> {
  const [mode, now] = [query.get("hub.mode"), Date.now()];
  if (query.get("hub.topic") !== topic) return false;
  return store.write(async (db) => {
    if (feedId === null) {
      if (mode !== "unsubscribe" && mode !== "denied") return false;
      await db.deleteFrom("subscriptions").where("id", "=", id).execute();
      return true;
    }
    const row = db.updateTable("subscriptions").where("id", "=", id).where("feedId", "=", feedId);
    if (mode === "denied") {
      await distrustHubs(db, [feedId], now);
      await row.set({ expiresAt: null, requestAt: now + DAY, error: `${hubHost} denied the subscription.` }).execute();
      return true;
    }
    if (mode !== "subscribe") return false;
    const seconds = Number(query.get("hub.lease_seconds"));
    const leaseMs = seconds > 0 ? Math.min(Math.round(seconds * SECOND), LEASE_MS) : LEASE_MS;
    const requestAt = now + Math.max(Math.round(leaseMs * RENEW_AFTER), shortestRequestGap(settings));
    const verified = row.set({ expiresAt: now + leaseMs, requestAt, requestedAt: null, attempts: 0, error: null });
    return (await verified.executeTakeFirst()).numUpdatedRows > 0n;
  });
}
