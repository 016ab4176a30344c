import { type RawBuilder, sql } from "kysely";
import { prepared } from "./prepared.ts";
import type { Db } from "./tables.ts";

function notBefore(time: number): RawBuilder<number> {
  return sql<number>`case when waits.until > ${time} then waits.until else ${time} end`;
}

const selectWait = prepared((db, key: string) => db.selectFrom("waits").select("until").where("key", "=", key));

/** The moment that `key` must wait for, if that is still to come. */
export async function blockedUntil(db: Db, key: string, now: number): Promise<number | null> {
  const [wait] = await selectWait(db, key);
  return wait && wait.until > now ? wait.until : null;
}

/** Never shortens a wait. */
export async function blockUntil(db: Db, key: string, until: number): Promise<void> {
  await db
    .insertInto("waits")
    .values({ key, until })
    .onConflict((conflict) => conflict.column("key").doUpdateSet({ until: notBefore(until) }))
    .execute();
}

export type Slot = { granted: true; at: number } | { granted: false; retryAt: number };

/** Books the next of the turns that come every `gapMs`, unless it is more than `patienceMs` away. */
export async function reserveSlot(db: Db, key: string, gapMs: number, patienceMs: number, now: number): Promise<Slot> {
  const booked = await db
    .insertInto("waits")
    .values({ key, until: now + gapMs })
    .onConflict((conflict) =>
      conflict
        .column("key")
        .doUpdateSet({ until: sql<number>`${notBefore(now)} + ${gapMs}` })
        .where("waits.until", "<=", now + patienceMs),
    )
    .returning("until")
    .executeTakeFirst();
  if (booked) return { granted: true, at: booked.until - gapMs };
  return { granted: false, retryAt: ((await blockedUntil(db, key, now)) ?? now) - patienceMs };
}

/** Spends one of `count` uses, which come back evenly over `periodMs`. */
export function consumeRateLimit(db: Db, key: string, count: number, periodMs: number, now: number): Promise<Slot> {
  const gapMs = Math.ceil(periodMs / count);
  return reserveSlot(db, key, gapMs, gapMs * (count - 1), now);
}
