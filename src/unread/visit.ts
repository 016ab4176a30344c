import type { Follow } from "../follows/follows.ts";
import { listFormerFeeds } from "../follows/moves/former-feeds.ts";
import { withPersonLock } from "../people/people.ts";
import { idList } from "../store/id-list.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { MINUTE } from "../time.ts";
import { startAwaitedFeeds, startFeeds } from "./start.ts";

const VISIT_PRECISION_MS = 10 * MINUTE;

export interface Visit {
  personId: number;
  /** All that the person can see. */
  follows: readonly Follow[];
  /** False when a platform could not be asked, so that follows may be missing. */
  complete: boolean;
}

/**
 * Gives each feed that is new to the person its watermark, and notes which feeds they no longer have. Most visits
 * change nothing, and take no transaction.
 */
export async function recordVisit(store: Store, visit: Visit, now: number): Promise<void> {
  if (!(await findChanges(store.db, visit, now))) return;
  const { personId, complete } = visit;
  await withPersonLock(store, personId, async (db) => {
    const changes = await findChanges(db, visit, now);
    const person = await db.selectFrom("people").select("id").where("id", "=", personId).executeTakeFirst();
    if (!changes || !person) return;
    const { reader, added, awaited, hidden, returned } = changes;
    await startFeeds(db, personId, added, reader ?? { startedAt: now, visitedAt: null }, now);
    await startAwaitedFeeds(db, personId, awaited, reader?.visitedAt ?? reader?.startedAt ?? now);
    const own = db.updateTable("watermarks").where("personId", "=", personId);
    await own.set({ hiddenSince: now }).where("feedId", "in", idList(db, hidden)).execute();
    await own.set({ hiddenSince: null }).where("feedId", "in", idList(db, returned)).execute();
    const visitedAt = complete ? now : (reader?.visitedAt ?? null);
    await db
      .insertInto("readers")
      .values({ personId, startedAt: now, visitedAt })
      .onConflict((conflict) => conflict.column("personId").doUpdateSet({ visitedAt }))
      .execute();
  });
}

interface Changes {
  reader: { startedAt: number; visitedAt: number | null } | undefined;
  /** The follows of feeds without a watermark. */
  added: Follow[];
  /** The feeds whose baseline has come since their row was made. */
  awaited: number[];
  hidden: number[];
  returned: number[];
}

async function findChanges(db: Db, { personId, follows, complete }: Visit, now: number): Promise<Changes | null> {
  const [reader, rows] = await Promise.all([
    db.selectFrom("readers").select(["startedAt", "visitedAt"]).where("personId", "=", personId).executeTakeFirst(),
    db
      .selectFrom("watermarks")
      .select(["feedId", "readThrough", "hiddenSince"])
      .where("personId", "=", personId)
      .execute(),
  ]);
  const [known, visible] = [new Set(rows.map(({ feedId }) => feedId)), new Set(follows.map(({ feedId }) => feedId))];
  const idsOf = (test: (row: (typeof rows)[number]) => boolean): number[] => rows.filter(test).map((row) => row.feedId);
  const waiting = idsOf(({ readThrough }) => readThrough === null);
  const withBaseline = db.selectFrom("feeds").select("id").where("primed", "=", 1);
  const awaited = waiting.length > 0 ? await withBaseline.where("id", "in", idList(db, waiting)).execute() : [];
  // A feed that a follow was moved from is known to be gone even when follows are missing. While its watermark is not
  // hidden, its unread entries cannot be marked as read.
  const moved = complete ? [] : follows.filter(({ formerUrls }) => formerUrls.length > 0).map(({ id }) => id);
  const formers = new Set((await listFormerFeeds(db, moved)).map(({ feedId }) => feedId));
  const isGone = (feedId: number): boolean => !visible.has(feedId) && (complete || formers.has(feedId));
  const lists = {
    added: follows.filter(({ feedId }) => !known.has(feedId)),
    awaited: awaited.map(({ id }) => id),
    hidden: idsOf(({ feedId, hiddenSince }) => hiddenSince === null && isGone(feedId)),
    returned: idsOf(({ feedId, hiddenSince }) => hiddenSince !== null && visible.has(feedId)),
  };
  const isDue = !reader || (complete && Math.abs(now - (reader.visitedAt ?? 0)) > VISIT_PRECISION_MS);
  return isDue || Object.values(lists).some((list) => list.length > 0) ? { reader, ...lists } : null;
}
