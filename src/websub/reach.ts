// Whether hubs can reach the callback.
import { sql } from "kysely";
import type { Db } from "../store/tables.ts";
import { MINUTE } from "../time.ts";

/** A hub that has not verified a request after this long is taken to have failed. */
const VERIFICATION_MS = 2 * MINUTE;

export interface HubStatus {
  host: string;
  active: number;
  /** The subscriptions whose requests have not been verified. `error` is the reason for one, if the hub gave any. */
  unverified: number;
  error: string | null;
}

export function hubStatuses(db: Db, now: number): Promise<HubStatus[]> {
  return db
    .selectFrom("subscriptions")
    .select(({ fn }) => [
      "hubHost as host",
      sql<number>`count(*) filter (where "expiresAt" > ${now})`.as("active"),
      sql<number>`count(*) filter (where error is not null or attempts > 1 or "requestedAt" < ${now - VERIFICATION_MS})`.as(
        "unverified",
      ),
      fn.max<string | null>("error").as("error"),
    ])
    .where("feedId", "is not", null)
    .groupBy("hubHost")
    .orderBy("hubHost")
    .execute();
}
