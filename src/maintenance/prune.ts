import { type RawBuilder, sql } from "kysely";
import { SAME_ARTICLE_MS } from "../follows/fan-out.ts";
import type { Store } from "../store/store.ts";
import { DAY } from "../time.ts";

const BODY_MS = 90 * DAY;
const SEEN_MS = 365 * DAY;
/** Long enough for an unfollow to be undone and for a share to be queued. */
const UNUSED_MS = 7 * DAY;
/** The ids that one transaction covers, so that pruning never keeps a post or a command waiting for long. */
const STEP = { feeds: 20, entries: 500, posts: 2000 };

type Step = (from: number, to: number) => RawBuilder<unknown>[];

/** Deletes what has outlived its use. Of an old post, only what it takes to save it stays. */
export async function prune(store: Store, now: number, signal?: AbortSignal): Promise<void> {
  const unposted = sql`not exists (select 1 from posts where posts."entryId" = entries.id)`;
  const steps: [keyof typeof STEP, Step][] = [
    [
      "posts",
      (from, to) => {
        const done = sql`id between ${from} and ${to} and "dueAt" is null`;
        return [
          sql`update posts set article = null where ${done} and article is not null and "queuedAt" < ${now - SAME_ARTICLE_MS}`,
          sql`delete from posts where ${done} and (kind = 'notice' or state = 'failed') and "queuedAt" < ${now - BODY_MS}`,
        ];
      },
    ],
    [
      "feeds",
      (from, to) => {
        const feeds = sql`"feedId" between ${from} and ${to}`;
        const unfollowed = sql`select id from feeds where id between ${from} and ${to}
          and coalesce("checkedAt", 0) < ${now - UNUSED_MS}
          and not exists (select 1 from follows where follows."feedId" = feeds.id)`;
        const forgotten = sql`${feeds} and identity is not null
          and ("goneAt" < ${now - SEEN_MS} or "feedId" in (${unfollowed}))`;
        return [
          sql`delete from seen where ${feeds} and "entryId" in (select id from entries where ${forgotten})`,
          sql`update entries set identity = null, "rawHash" = null, "goneAt" = coalesce("goneAt", ${now}) where ${forgotten}`,
          sql`delete from feeds where id in (${unfollowed})
            and not exists (select 1 from entries where entries."feedId" = feeds.id)`,
        ];
      },
    ],
    [
      "entries",
      (from, to) => {
        const entries = sql`id between ${from} and ${to}`;
        return [
          sql`delete from bodies where "entryId" between ${from} and ${to} and "storedAt" < ${now - BODY_MS}`,
          sql`delete from entries where ${entries} and identity is null and "seenAt" < ${now - UNUSED_MS} and ${unposted}`,
          sql`update entries set image = null, categories = null where ${entries} and "goneAt" < ${now - BODY_MS}
            and (image is not null or categories is not null)`,
        ];
      },
    ],
  ];

  for (const [table, step] of steps) {
    for (let from = await nextId(store, table, 0); from !== null && !signal?.aborted; ) {
      const statements = step(from, from + STEP[table] - 1);
      await store.write(async (db) => {
        for (const statement of statements) await statement.execute(db);
      });
      from = await nextId(store, table, from + STEP[table]);
    }
  }
  await store.write((db) => db.deleteFrom("waits").where("until", "<", now).execute());
  await store.write((db) => db.deleteFrom("memos").where("expiresAt", "<", now).execute());
}

async function nextId({ db }: Store, table: keyof typeof STEP, least: number): Promise<number | null> {
  const row = await db
    .selectFrom(table)
    .select("id")
    .where("id", ">=", least)
    .orderBy("id")
    .limit(1)
    .executeTakeFirst();
  return row?.id ?? null;
}
