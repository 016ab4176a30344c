// Trimming brings a feed back under a storage limit. Saves are copies in tables of their own, and are never touched.

import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import { prepared } from "../../store/prepared.ts";
import { inBatches, type Store } from "../../store/store.ts";
import type { FeedsTable } from "../../store/tables/feeds.ts";
import type { Db } from "../../store/tables.ts";
import { parseIdentity, seenKeysOf } from "../entries/identity.ts";
import { addSkipKeys, contentSkipKeyOf } from "../entries/skipped.ts";
import { type FeedRow, lockFeed } from "../feeds.ts";
import { SHORT_TITLE } from "./budget.ts";
import { BODY_SIZE, ENTRY_SIZE, lengthOf, measureFeeds } from "./size.ts";

/** Trimming frees this part of the limit, so that the next entry does not call for it again. */
const HEADROOM = 0.2;
/** The newest entries are never deleted: `planPoll` needs them to tell news from backfill. */
const KEPT_ENTRIES = 200;
const ROWS_PER_TRANSACTION = 1000;

export interface StorageLimit {
  bytes: number;
  of: NonNullable<FeedsTable["trimmedFor"]>;
}

interface Step {
  /** The entries that the step can free something of, oldest first. */
  candidates(db: Db, feedId: number): Promise<{ id: number; bytes: number }[]>;
  free(db: Db, feedId: number, ids: number[]): Promise<unknown>;
}

const entriesOf = (db: Db, feedId: number) =>
  db.selectFrom("entries").where("feedId", "=", feedId).orderBy("sortAt").orderBy("id").select("id");
const UNPOSTED = sql<boolean>`not exists (select 1 from posts where posts."entryId" = entries.id)`;
const NOT_WAITING = sql<boolean>`not exists (select 1 from posts
  where posts."entryId" = entries.id and "dueAt" is not null)`;

/** `filterJob` still needs the body of an entry whose post has no verdict yet. */
const NOT_UNFILTERED = sql<boolean>`not exists (select 1 from posts
  where posts."entryId" = entries.id and "filterMs" is not null)`;

const STEPS: Step[] = [
  {
    candidates: (db, feedId) =>
      entriesOf(db, feedId)
        .innerJoin("bodies", "bodies.entryId", "entries.id")
        .select(BODY_SIZE.as("bytes"))
        .where(NOT_UNFILTERED)
        .execute(),
    free: (db, _, ids) => db.deleteFrom("bodies").where("entryId", "in", ids).execute(),
  },
  {
    async candidates(db, feedId) {
      const unposted = await entriesOf(db, feedId).select(ENTRY_SIZE.as("bytes")).where(UNPOSTED).execute();
      return unposted.slice(0, -KEPT_ENTRIES);
    },
    free: deleteUnposted,
  },
  {
    // A posted entry stays, with its seen keys, title and link, for the buttons on its messages.
    candidates: (db, feedId) =>
      entriesOf(db, feedId)
        .select(lengthOf("summary", "image", "pictures", "pagePictures", "categories").as("bytes"))
        .where("goneAt", "is not", null)
        .where(
          sql<boolean>`(${lengthOf("summary", "image", "pictures", "pagePictures", "categories")} > 0 or length(title) > ${SHORT_TITLE})`,
        )
        .where(NOT_WAITING)
        .execute(),
    free: (db, _, ids) =>
      db
        .updateTable("entries")
        .set({
          summary: null,
          image: null,
          pictures: null,
          pagePictures: null,
          categories: null,
          title: sql`substr(title, 1, ${sql.lit(SHORT_TITLE)})`,
        })
        .where("id", "in", ids)
        .execute(),
  },
];

/** A feed whose posted entries alone exceed the limit is trimmed only when it has grown by the headroom again. */
export function needsTrim(feed: Pick<FeedRow, "storedBytes" | "trimmedBytes">, limitBytes: number): boolean {
  return feed.storedBytes > Math.max(limitBytes, feed.trimmedBytes + limitBytes * HEADROOM);
}

const selectSizes = prepared((db, id: number) =>
  db.selectFrom("feeds").select(["storedBytes", "trimmedBytes"]).where("id", "=", id),
);

export async function trimAfterCheck(store: Store, feedId: number, limit: StorageLimit, now: number): Promise<void> {
  const [feed] = await selectSizes(store.db, feedId);
  if (feed && needsTrim(feed, limit.bytes)) await trimFeed(store, feedId, limit, now);
}

/** Measures a feed, and trims it if it is over `limit`. It takes many short transactions, so nothing waits for long. */
export async function trimFeed(store: Store, feedId: number, limit: StorageLimit, now: number): Promise<void> {
  const measure = (): Promise<FeedRow | undefined> =>
    store.write(async (db) => {
      await measureFeeds(db, feedId);
      return lockFeed(db, feedId);
    });
  const feed = await measure();
  if (!feed || feed.storedBytes <= limit.bytes) return;
  let excess = feed.storedBytes - limit.bytes * (1 - HEADROOM);
  for (const { candidates, free } of STEPS) {
    if (excess <= 0) break;
    const ids: number[] = [];
    for (const { id, bytes } of await candidates(store.db, feedId)) {
      if (excess <= 0) break;
      ids.push(id);
      excess -= bytes;
    }
    for (const batch of inBatches(ids, ROWS_PER_TRANSACTION)) {
      await store.write(async (db) => (await lockFeed(db, feedId)) && free(db, feedId, batch));
      await setImmediate();
    }
  }
  const trimmed = { trimmedBytes: (await measure())?.storedBytes ?? 0, trimmedAt: now, trimmedFor: limit.of };
  await store.write((db) => db.updateTable("feeds").set(trimmed).where("id", "=", feedId).execute());
}

/** The entries become skipped ones, so that they are not new if the feed lists them still, or again. */
async function deleteUnposted(db: Db, feedId: number, ids: number[]): Promise<void> {
  const deleted = await db.deleteFrom("entries").where("id", "in", ids).where(UNPOSTED).returning("identity").execute();
  const identities = deleted.flatMap(({ identity }) => (identity ? [parseIdentity(identity)] : []));
  for (const keys of inBatches(identities.flatMap(seenKeysOf))) {
    const seen = db.deleteFrom("seen").where("feedId", "=", feedId).where("key", "in", keys);
    await seen.where(sql<boolean>`not exists (select 1 from entries where entries.id = seen."entryId")`).execute();
  }
  await addSkipKeys(db, feedId, identities.map(contentSkipKeyOf));
}
