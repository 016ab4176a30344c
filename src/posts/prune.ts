import { sql } from "kysely";
import { forEachIdRange } from "../store/id-ranges.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { SAME_ARTICLE_MS } from "./transitions.ts";

const NOTICE_AND_FAILED_MS = 90 * DAY;

/** A sent post of an entry is never deleted: the buttons on its message lead to it. */
export function prunePosts(store: Store, now: number, signal?: AbortSignal): Promise<void> {
  async function pruneRange(db: Db, from: number, to: number): Promise<void> {
    const done = sql`id between ${from} and ${to} and "dueAt" is null`;
    await sql`update posts set article = null
      where ${done} and article is not null and "queuedAt" < ${now - SAME_ARTICLE_MS}`.execute(db);
    await sql`delete from posts
      where ${done} and (kind = 'notice' or state = 'failed') and "queuedAt" < ${now - NOTICE_AND_FAILED_MS}`.execute(
      db,
    );
  }
  return forEachIdRange(store, { table: "posts", size: 2000 }, pruneRange, signal);
}
