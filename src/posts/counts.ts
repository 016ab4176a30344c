import { prepared } from "../store/prepared.ts";
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";

/** For this long, a failed post marks its follow as in trouble. */
const RECENT_MS = 7 * DAY;

/** What a follow has not delivered. */
export interface Undelivered {
  waiting: number;
  /** When the last of the waiting entries is due. */
  dueAt: number;
  /** How many posts failed in the last week. */
  failed: number;
}

export interface FailedPost {
  title: string | null;
  link: string | null;
  reason: string | null;
  queuedAt: number;
}

export async function withUndelivered<F extends { id: number }>(
  db: Db,
  follows: readonly F[],
  now: number,
): Promise<(F & Undelivered)[]> {
  const all = new Map(follows.map((follow) => [follow.id, { ...follow, waiting: 0, dueAt: 0, failed: 0 }]));
  for (const ids of inBatches([...all.keys()])) {
    const rows = await db
      .selectFrom("posts")
      .select(({ fn }) => ["followId", "state", fn.countAll<number>().as("count"), fn.max("dueAt").as("dueAt")])
      .where("followId", "in", ids)
      .where("state", "in", ["queued", "sending", "failed"])
      .where("entryId", "is not", null)
      .where((is) =>
        is.or([
          is("state", "<>", "failed").and("kind", "=", "auto"),
          is("state", "=", "failed").and("queuedAt", ">", now - RECENT_MS),
        ]),
      )
      .groupBy(["followId", "state"])
      .execute();
    for (const { followId, state, count, dueAt } of rows) {
      const follow = all.get(followId ?? 0);
      if (!follow) continue;
      follow[state === "failed" ? "failed" : "waiting"] += count;
      follow.dueAt = Math.max(follow.dueAt, dueAt ?? 0);
    }
  }
  return [...all.values()];
}

/** A follow's posts that were refused in every layout, newest first. */
export function failedPosts(db: Db, followId: number, limit: number): Promise<FailedPost[]> {
  return db
    .selectFrom("posts")
    .innerJoin("entries", "entries.id", "posts.entryId")
    .select(["title", "link", "reason", "queuedAt"])
    .where((is) => is.and({ followId, state: "failed" }))
    .orderBy("posts.id", "desc")
    .limit(limit)
    .execute();
}

/** How many of a follow's entries were queued from `since` on, sent by now or not, and how many of those are unfiltered. */
export function countQueuedSince(
  db: Db,
  followId: number,
  since: number,
): Promise<{ queued: number; unfiltered: number }> {
  return db
    .selectFrom("posts")
    .select(({ fn }) => [fn.countAll<number>().as("queued"), fn.count<number>("filterMs").as("unfiltered")])
    .where((is) => is.and({ followId, kind: "auto" }))
    .where("queuedAt", ">=", since)
    .executeTakeFirstOrThrow();
}

/** How many posts a follow has from the check at `queuedAt`, whether or not they are sent by now. */
export async function countOfCheck(
  db: Db,
  { followId, queuedAt }: { followId: number; queuedAt: number },
): Promise<number> {
  const { count } = await db
    .selectFrom("posts")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where((is) => is.and({ followId, queuedAt, kind: "auto" }))
    .executeTakeFirstOrThrow();
  return count;
}

/** How many of a follow's posts have no discussion thread yet, though it was tried more than once. */
export async function countFailingThreads(db: Db, followId: number): Promise<number> {
  const { count } = await db
    .selectFrom("chores")
    .crossJoin("posts")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .whereRef("posts.id", "=", "chores.postId")
    .where("followId", "=", followId)
    .where("chores.kind", "=", "thread")
    .where("chores.attempts", ">", 1)
    .executeTakeFirstOrThrow();
  return count;
}

/** Why each of a follow's posts of the last week could not be published, newest first. */
export async function publishFailures(db: Db, followId: number, now: number): Promise<string[]> {
  const rows = await db
    .selectFrom("posts")
    .select("publishFailure")
    .where("followId", "=", followId)
    .where("publishFailure", "is not", null)
    .where("queuedAt", ">", now - RECENT_MS)
    .orderBy("id", "desc")
    .execute();
  return rows.map(({ publishFailure }) => publishFailure ?? "");
}

const selectQueueLengths = prepared((db, feedId: number) =>
  db
    .selectFrom("follows")
    .select((follow) => [
      "channelId",
      follow
        .selectFrom("posts")
        .select(({ fn }) => fn.countAll<number>().as("count"))
        .whereRef("posts.channelId", "=", "follows.channelId")
        .where("dueAt", "is not", null)
        .as("waiting"),
    ])
    .where("feedId", "=", feedId),
);

/** How many posts wait in each channel that follows the feed, by channel id, where that is more than `over`. */
export async function longQueuesOfFeed(db: Db, feedId: number, over: number): Promise<Map<number, number>> {
  const long = (await selectQueueLengths(db, feedId)).filter(({ waiting }) => (waiting ?? 0) > over);
  return new Map(long.map(({ channelId, waiting }) => [channelId, waiting ?? 0]));
}

/** How many `update` posts of a follow were queued after `since`, or are still waiting. */
export async function countUpdates(db: Db, followId: number, since: number): Promise<number> {
  const { count } = await db
    .selectFrom("posts")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where((is) => is.and({ followId, kind: "update" }))
    .where((is) => is("queuedAt", ">", since).or("dueAt", "is not", null))
    .executeTakeFirstOrThrow();
  return count;
}
