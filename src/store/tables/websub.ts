import type { Generated } from "kysely";

/** A feed's subscription at its WebSub hub. */
export interface SubscriptionsTable {
  id: Generated<number>;
  /** Null once the subscription is no longer wanted. The row stays until the hub has been told. */
  feedId: number | null;
  hub: string;
  hubHost: string;
  topic: string;
  /** The callback that the hub knows is made of these two. */
  publicUrl: string;
  token: string;
  /** The key with which the hub signs its pushes. */
  secret: string;
  /** When to ask the hub next: to subscribe, renew or unsubscribe. */
  requestAt: number | null;
  /** When the first of the requests that the hub has not verified was sent, and how many there have been. */
  requestedAt: number | null;
  attempts: Generated<number>;
  /** Why the last request failed. */
  error: string | null;
  /** The end of the lease. Null until the hub has verified the subscription. */
  expiresAt: number | null;
  /** When to fetch the feed because of a push. */
  fetchAt: number | null;
  /** JSON of `AwaitedEntry[]`: what was pushed, and the feed does not list yet. */
  awaited: string | null;
}
