import { sql } from "kysely";
import { CONTROL_STATE_MS } from "../store/control-state.ts";
import { forEachIdRange } from "../store/id-ranges.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { measureFeeds } from "./storage/size.ts";

const BODY_MS = 90 * DAY;
const SEEN_KEY_MS = 365 * DAY;
/** How long a feed without follows, and an entry without a post, is kept. */
const UNUSED_MS = 7 * DAY;

/** Deletes old bodies and seen keys, and what nothing refers to. A posted entry keeps what it takes to save it. */
export async function pruneFeeds(store: Store, now: number, signal?: AbortSignal): Promise<void> {
  await forEachIdRange(store, { table: "feeds", size: 20 }, (...range) => expireIdentities(...range, now), signal);
  await forEachIdRange(store, { table: "entries", size: 500 }, (...range) => pruneEntries(...range, now), signal);
  await forEachIdRange(store, { table: "feeds", size: 20 }, measureFeeds, signal);
}

/** Clears the identities and seen keys of entries that will not come back, and deletes feeds that are left empty. */
async function expireIdentities(db: Db, from: number, to: number, now: number): Promise<void> {
  const inRange = sql`"feedId" between ${from} and ${to}`;
  const unused = sql`select id from feeds where id between ${from} and ${to}
    and coalesce("checkedAt", 0) < ${now - UNUSED_MS} and coalesce("unfollowedAt", 0) < ${now - UNUSED_MS}
    and not exists (select 1 from follows where follows."feedId" = feeds.id)
    and not exists (select 1 from "formerFeeds" former where former."feedId" = feeds.id)`;
  const expired = sql`${inRange} and identity is not null
    and ("goneAt" < ${now - SEEN_KEY_MS} or "feedId" in (${unused}))`;
  await sql`delete from seen where ${inRange} and "entryId" in (select id from entries where ${expired})`.execute(db);
  await sql`update entries set identity = null, "rawHash" = null, "goneAt" = coalesce("goneAt", ${now})
    where ${expired}`.execute(db);
  await sql`delete from feeds where id in (${unused})
    and not exists (select 1 from entries where entries."feedId" = feeds.id)`.execute(db);
}

async function pruneEntries(db: Db, from: number, to: number, now: number): Promise<void> {
  await sql`delete from bodies where "entryId" between ${from} and ${to} and "storedAt" < ${now - BODY_MS}`.execute(db);
  // An unfollow deletes the follow's queued posts, and Undo can queue them again only while their entries exist.
  await sql`delete from entries where id between ${from} and ${to} and identity is null and "seenAt" < ${now - UNUSED_MS}
    and not exists (select 1 from posts where posts."entryId" = entries.id)
    and not exists (select 1 from feeds where feeds.id = entries."feedId"
      and "unfollowedAt" > ${now - CONTROL_STATE_MS})`.execute(db);
  await sql`update entries set image = null, pictures = null, "pagePictures" = null, categories = null
    where id between ${from} and ${to}
    and "goneAt" < ${now - BODY_MS} and (image is not null or "pagePictures" is not null or categories is not null)`.execute(
    db,
  );
}
