// Keeps one row of `subscriptions` for each feed that is being checked and names a hub.
import { type Selectable, sql } from "kysely";
import { distrustHubs } from "../feeds/hubs.ts";
import { prepared } from "../store/prepared.ts";
import { earlierBy, type Store } from "../store/store.ts";
import type { SubscriptionsTable } from "../store/tables/websub.ts";
import type { Db } from "../store/tables.ts";
import { newToken } from "../text/token.ts";
import { DAY } from "../time.ts";

export type Subscription = Selectable<SubscriptionsTable>;

/** Under PUBLIC_URL, and followed by a subscription's token. Hubs store it, so it cannot change. */
export const CALLBACK_PATH = "/websub/";
const ROWS_PER_TRANSACTION = 200;

/** A subscription's callback, without its token. */
export function callbackBase(publicUrl: string): string {
  return publicUrl.replace(/\/$/, "") + CALLBACK_PATH;
}

const selectByToken = prepared((db, token: string) =>
  db.selectFrom("subscriptions").selectAll().where("token", "=", token),
);

export async function findSubscription(db: Db, token: string): Promise<Subscription | undefined> {
  return (await selectByToken(db, token))[0];
}

/** Reads a subscription and locks its row. An update that changes nothing does that on both engines. */
export function lockSubscription(db: Db, id: number): Promise<Subscription | undefined> {
  const row = db.updateTable("subscriptions").set({ attempts: sql`attempts` }).where("id", "=", id);
  return row.returningAll().executeTakeFirst();
}

function selectMissing(db: Db): Promise<{ id: number; hub: string; topic: string }[]> {
  return db
    .selectFrom("feeds")
    .select(["id", "hub", "topic"])
    .$narrowType<{ hub: string; topic: string }>()
    .where(sql<boolean>`hub <> '' and "nextCheckAt" + 0 is not null`)
    .where(sql<boolean>`not exists (select 1 from subscriptions where subscriptions."feedId" = feeds.id)`)
    .limit(ROWS_PER_TRANSACTION)
    .execute();
}

function selectUnwanted(db: Db, publicUrl: string): Promise<{ id: number; feedId: number }[]> {
  return db
    .selectFrom("subscriptions as s")
    .innerJoin("feeds", "feeds.id", "s.feedId")
    .select(["s.id", "feeds.id as feedId"])
    .where(sql<boolean>`(feeds."nextCheckAt" is null or (feeds.hub <> '' and (feeds.hub <> s.hub or feeds.topic <> s.topic))
      or s."publicUrl" <> ${publicUrl})`)
    .limit(ROWS_PER_TRANSACTION)
    .execute();
}

export async function needsReconciling(db: Db, publicUrl: string): Promise<boolean> {
  return (await selectMissing(db)).length > 0 || (await selectUnwanted(db, publicUrl)).length > 0;
}

/** Ends some of the subscriptions that no longer fit their feed, and adds some that are missing. False if none did. */
export async function reconcile(db: Db, publicUrl: string, now: number): Promise<boolean> {
  const unwanted = await selectUnwanted(db, publicUrl);
  for (const { id, feedId } of unwanted) await endSubscription(db, id, feedId, now);
  const rows = (await selectMissing(db)).map(({ id: feedId, hub, topic }) => {
    const hubHost = new URL(hub).hostname;
    return { feedId, hub, hubHost, topic, publicUrl, token: newToken(), secret: newToken(), requestAt: now };
  });
  if (rows.length > 0) {
    await db
      .insertInto("subscriptions")
      .values(rows)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  return unwanted.length + rows.length > 0;
}

/**
 * Call before renewing a subscription. Ends it, and returns true, if its feed names no hub by now. It has lasted until
 * then because a cache or a passing fault can leave the hub's link out of a single document.
 */
export async function endIfHubDropped(store: Store, { id, feedId }: Subscription, now: number): Promise<boolean> {
  if (feedId === null) return false;
  const feed = await store.db.selectFrom("feeds").select("hub").where("id", "=", feedId).executeTakeFirst();
  if (feed?.hub !== "") return false;
  await store.write((db) => endSubscription(db, id, feedId, now));
  return true;
}

/** The row stays, without its feed, until the hub has been told. */
async function endSubscription(db: Db, id: number, feedId: number, now: number): Promise<void> {
  await distrustHubs(db, [feedId], now);
  await db
    .updateTable("subscriptions")
    .set({ feedId: null, requestAt: now, requestedAt: null, attempts: 0, fetchAt: null, awaited: null })
    .where("id", "=", id)
    .execute();
}

/** For a bot that starts without a callback. Each lease is asked for again when it has one. */
export async function forgetLeases(db: Db, now: number): Promise<void> {
  const leases = await db
    .updateTable("subscriptions")
    .set({ expiresAt: null, requestAt: now })
    .where("expiresAt", "is not", null)
    .returning("feedId")
    .execute();
  const feedIds = leases.flatMap(({ feedId }) => feedId ?? []);
  await distrustHubs(db, feedIds, now);
}

/** Deletes the ended subscriptions whose hubs never confirmed that. A later push to one is answered with 410. */
export async function pruneSubscriptions(db: Db, now: number): Promise<void> {
  await db
    .deleteFrom("subscriptions")
    .where("feedId", "is", null)
    .where(sql<boolean>`coalesce("requestAt", 0) < ${now - DAY}`)
    .execute();
}

export async function shiftSubscriptionTimes(db: Db, ms: number): Promise<void> {
  const columns = ["requestAt", "requestedAt", "expiresAt", "fetchAt"] as const;
  await db
    .updateTable("subscriptions")
    .set(Object.fromEntries(columns.map((column) => [column, earlierBy(column, ms)])))
    .execute();
}
