// The `waits` table maps a key to a time that every process must wait for. Rate limits are built on it. Keys are
// stored data: one that changes its spelling forgets its wait.
import { type RawBuilder, sql } from "kysely";
import { prepared } from "./prepared.ts";
import { earlierBy } from "./store.ts";
import type { Db } from "./tables.ts";

function notBefore(time: number): RawBuilder<number> {
  return sql<number>`case when waits.until > ${time} then waits.until else ${time} end`;
}

const selectWait = prepared((db, key: string) => db.selectFrom("waits").select("until").where("key", "=", key));

/** The time until which `key` is blocked, if that is later than `now`. */
export async function blockedUntil(db: Db, key: string, now: number): Promise<number | null> {
  const [wait] = await selectWait(db, key);
  return wait && wait.until > now ? wait.until : null;
}

/** The waits that end after `now`, by key, for the keys that start with `prefix`. */
export async function listWaits(db: Db, prefix: string, now: number): Promise<Map<string, number>> {
  const waits = db.selectFrom("waits").selectAll().where("key", "like", `${prefix}%`).where("until", ">", now);
  return new Map((await waits.execute()).map(({ key, until }) => [key, until]));
}

/** Never shortens an existing wait. */
export async function blockUntil(db: Db, key: string, until: number): Promise<void> {
  await db
    .insertInto("waits")
    .values({ key, until })
    .onConflict((conflict) => conflict.column("key").doUpdateSet({ until: notBefore(until) }))
    .execute();
}

export async function unblock(db: Db, key: string): Promise<void> {
  await db.deleteFrom("waits").where("key", "=", key).execute();
}

export type Slot = { granted: true; at: number } | { granted: false; retryAt: number };

/** Reserves the next of the time slots that come every `gapMs`, unless it is more than `maxWaitMs` away. */
export async function reserveSlot(db: Db, key: string, gapMs: number, maxWaitMs: number, now: number): Promise<Slot> {
  const reserved = await db
    .insertInto("waits")
    .values({ key, until: now + gapMs })
    .onConflict((conflict) =>
      conflict
        .column("key")
        .doUpdateSet({ until: sql<number>`${notBefore(now)} + ${gapMs}` })
        .where("waits.until", "<=", now + maxWaitMs),
    )
    .returning("until")
    .executeTakeFirst();
  if (reserved) return { granted: true, at: reserved.until - gapMs };
  return { granted: false, retryAt: ((await blockedUntil(db, key, now)) ?? now) - maxWaitMs };
}

/** A token bucket: takes one of `count` tokens, which are refilled evenly over `periodMs`. */
export function consumeRateLimit(db: Db, key: string, count: number, periodMs: number, now: number): Promise<Slot> {
  const gapMs = Math.ceil(periodMs / count);
  return reserveSlot(db, key, gapMs, gapMs * (count - 1), now);
}

/**
 * Takes a token from each bucket in turn, and stops at the first that is empty. Returns the time to wait for then, and
 * otherwise null.
 */
export async function consumeRateLimits(
  db: Db,
  limits: [key: string, count: number, periodMs: number][],
  now: number,
): Promise<number | null> {
  for (const [key, count, periodMs] of limits) {
    const slot = await consumeRateLimit(db, key, count, periodMs, now);
    if (!slot.granted) return slot.retryAt;
  }
  return null;
}

export async function pruneWaits(db: Db, now: number): Promise<void> {
  await db.deleteFrom("waits").where("until", "<", now).execute();
}

export async function shiftWaitTimes(db: Db, ms: number): Promise<void> {
  await db.updateTable("waits").set("until", earlierBy("until", ms)).execute();
}
