// The states of a post, and every transition between them.
//
//   enqueue ─► queued ─ claim ─► sending ─ markSent ─► sent
//              │   ▲               │  │ ▲
//              │   └─── release ───┘  │ └ reclaim: a send was not confirmed, and its message is not in the channel
//              │   └─── markRefused ──┴─► failed, once every fallback layout has been refused or lost
//              └─► deleted: dropQueued (unfollowed), dropRepeatedArticles and dropIfPosted (another feed's copy),
//                  dropOldestQueued (too many wait)
//
// A post that failed because its sends were lost can return: to `queued` by restoreLost, or to `sent` by markArrived.
//
// `dueAt` says when a post in the queue (`queued` or `sending`) may go out: `DUE_NOW`, the time of its digest, or
// `DUE_WHEN_RESUMED` while its follow is paused. It is null once the post is `sent` or `failed`.
//
// A `queued` post is unfiltered while `filterMs` is set, and cannot be claimed until its follow's filter has judged it:
//
//   enqueue ─► queued, unfiltered ─ applyVerdicts ─► queued, or deleted if it does not pass
//              └─► deleted: dropUnfiltered (the filter takes too long)
//
// Each step is conditional on the one before, so that of two processes only one takes it.
import { setImmediate } from "node:timers/promises";
import { type Insertable, sql } from "kysely";
import type { Outgoing } from "../chat/platform.ts";
import type { Verdict } from "../options/filter/rules.ts";
import { lockRows } from "../store/locks.ts";
import { prepared } from "../store/prepared.ts";
import { earlierBy, inBatches } from "../store/store.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import type { Batch } from "./batch.ts";
import { MAX_REFUSALS } from "./render/compose.ts";

export const DUE_NOW = 0;
/** The last moment that a `Date` can hold. */
export const DUE_WHEN_RESUMED = 8.64e15;

/** Whether a post that is due goes out in a digest. */
export function isDigestTime(dueAt: number | null): boolean {
  return dueAt !== null && dueAt !== DUE_NOW && dueAt !== DUE_WHEN_RESUMED;
}

/** Two feeds' entries with the same link and title, queued within this long of each other, are the same article. */
export const SAME_ARTICLE_MS = 3 * DAY;

export type NewPost = Insertable<Omit<PostsTable, "state" | "dueAt">> & { dueAt: number };

/** One try at sending one message. */
export interface Attempt {
  channelId: number;
  /** The first post of the message. Its row holds `outgoing` and counts the attempts. */
  firstId: number;
  postIds: number[];
  isList: boolean;
  number: number;
  outgoing: Outgoing;
}

const BATCH = 25;

const insertPosts = prepared(
  (db, posts: NewPost[]) =>
    db
      .insertInto("posts")
      .values(posts)
      .onConflict((conflict) => conflict.doNothing()),
  (posts) => posts.map((post) => Object.keys(post)).join(" "),
);

/** New → queued. An `auto` post is left out when its channel already has one for the entry. */
export async function enqueue(db: Db, posts: readonly NewPost[]): Promise<void> {
  for (const [index, batch] of [...inBatches(posts, BATCH)].entries()) {
    // A burst for many follows must not keep commands from being acknowledged.
    if (index % 40 === 39) await setImmediate();
    await insertPosts(db, batch);
  }
}

/** Names the posts that one check queued for a follow. */
export type OfCheck = { followId: number; queuedAt: number };

function unfilteredIds(db: Db, { followId, queuedAt }: OfCheck) {
  const ofCheck = db.selectFrom("posts").select("id").where("followId", "=", followId).where("queuedAt", "=", queuedAt);
  return ofCheck.where("state", "=", "queued").where("filterMs", "is not", null);
}

export async function hasUnfiltered(db: Db, check: OfCheck): Promise<boolean> {
  return (await unfilteredIds(db, check).limit(1).executeTakeFirst()) !== undefined;
}

/** Unfiltered → queued or deleted, for as many of the first posts as there are verdicts. */
export async function applyVerdicts(
  db: Db,
  posts: readonly { id: number; entryId: number; followId: number }[],
  verdicts: readonly Verdict[],
): Promise<void> {
  for (const [index, { id, entryId, followId }] of posts.entries()) {
    const verdict = verdicts[index];
    if (!verdict) return;
    const post = sql<boolean>`id = ${id} and "entryId" = ${entryId} and "followId" = ${followId}
      and "filterMs" is not null`;
    const ping = verdict.pings ? 1 : 0;
    if (verdict.passes) await db.updateTable("posts").set({ filterMs: null, ping }).where(post).execute();
    else await db.deleteFrom("posts").where(post).execute();
  }
}

/** Unfiltered → unfiltered: notes how long the filter has worked on a check's entries. */
export async function setFilterTime(db: Db, check: OfCheck, filterMs: number): Promise<void> {
  const first = unfilteredIds(db, check).orderBy("id").limit(1);
  await db.updateTable("posts").set({ filterMs }).where("id", "in", first).execute();
}

/** Unfiltered → deleted, for all that is left of a check. Returns how many posts that was. */
export async function dropUnfiltered(db: Db, check: OfCheck): Promise<number> {
  const { numDeletedRows } = await db
    .deleteFrom("posts")
    .where("id", "in", unfilteredIds(db, check))
    .executeTakeFirst();
  return Number(numDeletedRows);
}

/**
 * Queued → queued: gives a new due time to the follow's `auto` and `update` posts that are due after `dueAfter`. An update
 * waits while its follow is paused, but never for a digest.
 */
export async function reschedule(db: Db, followId: number, dueAt: number, dueAfter = DUE_NOW - 1): Promise<void> {
  const queued = db
    .updateTable("posts")
    .where((is) => is.and({ followId, state: "queued" }))
    .where("dueAt", ">", dueAfter);
  await queued.set({ dueAt }).where("kind", "=", "auto").execute();
  await queued
    .set({ dueAt: isDigestTime(dueAt) ? DUE_NOW : dueAt })
    .where("kind", "=", "update")
    .execute();
}

/** Queued → deleted, for a follow that is being removed. */
export async function dropQueued(db: Db, followId: number): Promise<void> {
  await db.deleteFrom("posts").where("followId", "=", followId).where("state", "=", "queued").execute();
}

/**
 * Queued → deleted, for all but the newest `keep` of a follow's `auto` posts: of those from one check, or of those that
 * are unfiltered or not. Returns how many were deleted.
 */
export async function dropOldestQueued(
  db: Db,
  followId: number,
  keep: number,
  among: { queuedAt: number } | { unfiltered: boolean },
): Promise<number> {
  const part =
    "queuedAt" in among
      ? sql`"queuedAt" = ${among.queuedAt}`
      : sql`"filterMs" is ${among.unfiltered ? sql`not null` : sql`null`}`;
  const queued = sql<boolean>`"followId" = ${followId} and state = 'queued' and kind = 'auto' and ${part}`;
  const newestDropped = db.selectFrom("posts").select("id").where(queued).orderBy("id", "desc").limit(1).offset(keep);
  const dropped = db.deleteFrom("posts").where(queued).where("id", "<=", newestDropped);
  return Number((await dropped.executeTakeFirst()).numDeletedRows);
}

/**
 * Queued → deleted, for the articles of these posts, where the channel has been sent another feed's copy. Until one copy is
 * sent, all of them stay queued, so that a copy which waits for a digest, is paused or is dropped delays no other.
 */
export async function dropRepeatedArticles(
  db: Db,
  posts: readonly Pick<NewPost, "channelId" | "article">[],
): Promise<void> {
  const articles = posts.flatMap(({ channelId, article }) => (article ? [{ channelId, article }] : []));
  for (const batch of inBatches(articles, BATCH)) await deleteRepeated(db, batch);
}

const deleteRepeated = prepared((db, posts: { channelId: number; article: string }[]) => {
  const articles = sql.join(posts.map(({ article }) => article));
  const channelIds = sql.join(posts.map(({ channelId }) => channelId));
  const query = sql`delete from posts where id in (
    select waiting.id from posts waiting
    join posts sent on sent.article = waiting.article and sent."channelId" = waiting."channelId"
    where waiting.article in (${articles}) and waiting."channelId" in (${channelIds})
      and waiting.article is not null and sent.article is not null
      and waiting.state = 'queued' and waiting.kind = 'auto' and sent.state = 'sent'
      and abs(sent."queuedAt" - waiting."queuedAt") < ${SAME_ARTICLE_MS}
      and (select "feedId" from entries where id = sent."entryId")
        <> (select "feedId" from entries where id = waiting."entryId"))`;
  return { compile: () => query.compile(db) };
});

/** Queued → deleted, if the channel has been or will be sent `copy`, which is another feed's copy of the post's entry. */
export async function dropIfPosted(db: Db, id: number, copy: { channelId: number; entryId: number }): Promise<void> {
  const posted = db
    .selectFrom("posts")
    .select("id")
    .where((is) => is.and(copy))
    .where("state", "<>", "failed");
  if (await posted.executeTakeFirst()) await db.deleteFrom("posts").where("id", "=", id).execute();
}

/** Queued → sending. Null when a post of the batch was claimed, dropped or paused since it was read. */
export async function claim(db: Db, { posts, list }: Batch, outgoing: Outgoing, now: number): Promise<Attempt | null> {
  const [first] = posts;
  const postIds = posts.map(({ id }) => id);
  const claimed = await db
    .updateTable("posts")
    .set({ state: "sending", firstId: first.id, list, sentAt: now })
    .where("id", "in", postIds)
    .where("state", "=", "queued")
    .where("filterMs", "is", null)
    .where("dueAt", "<=", now)
    .returning("id")
    .execute();
  if (claimed.length < postIds.length) {
    if (claimed.length > 0) await requeue(db, { channelId: first.channelId, postIds: claimed.map(({ id }) => id) });
    return null;
  }
  const { attempts } = await db
    .updateTable("posts")
    .set({ outgoing: JSON.stringify(outgoing), attempts: sql`attempts + 1` })
    .where("id", "=", first.id)
    .returning("attempts")
    .executeTakeFirstOrThrow();
  return { channelId: first.channelId, firstId: first.id, postIds, isList: list !== null, number: attempts, outgoing };
}

/**
 * Sending → sending: starts another attempt at a message that was not found in its channel. If one of its follows
 * was paused or removed meanwhile, the posts are `requeued` instead.
 */
export async function reclaim(db: Db, attempt: Attempt): Promise<Attempt | "requeued" | "taken-over"> {
  const number = attempt.number + 1;
  if (!(await renewAttempt(db, attempt, number))) return "taken-over";
  await setSendFault(db, attempt, { fault: null, triedAt: Date.now() });
  const posts = db.selectFrom("posts").select("id").where("id", "in", attempt.postIds);
  if (!(await posts.where(sql<boolean>`(${UNWANTED} or ${FOLLOW_PAUSED})`).executeTakeFirst())) {
    return { ...attempt, number };
  }
  await requeue(db, attempt);
  return "requeued";
}

/** Sending → queued. A message that `mayHaveLanded` stays `sending`, so that the channel is searched for it first. */
export async function release(db: Db, attempt: Attempt, mayHaveLanded: boolean): Promise<"released" | "taken-over"> {
  if (!(await renewAttempt(db, attempt, attempt.number))) return "taken-over";
  if (!mayHaveLanded) await requeue(db, attempt);
  return "released";
}

/** Sending → sending: notes how and when the latest send went unconfirmed. */
export async function setSendFault(
  db: Db,
  { firstId }: Attempt,
  fault: Pick<PostsTable, "fault"> & { triedAt?: number },
): Promise<void> {
  await db.updateTable("posts").set(fault).where("id", "=", firstId).execute();
}

/** Sending → queued, to be sent in the next fallback layout, or → failed when none is left. */
export async function markRefused(
  db: Db,
  attempt: Attempt,
  reason: string,
): Promise<"requeued" | "failed" | "taken-over"> {
  if (!(await renewAttempt(db, attempt, attempt.number))) return "taken-over";
  await requeue(db, attempt);
  const posts = db.updateTable("posts").where("id", "in", attempt.postIds);
  await posts.set({ refusals: sql`refusals + 1`, reason }).execute();
  const failed = await posts
    .set({ state: "failed", dueAt: null, triedAt: Date.now() })
    .where("refusals", ">=", MAX_REFUSALS)
    .executeTakeFirst();
  if (failed.numUpdatedRows === 0n) return "requeued";
  await dropUpdatesOfUnsent(db, attempt.channelId);
  return "failed";
}

/** Queued → deleted, for the updates that were queued behind a first post which then failed. */
async function dropUpdatesOfUnsent(db: Db, channelId: number): Promise<void> {
  await sql`delete from posts where "channelId" = ${channelId} and "dueAt" is not null and state = 'queued'
    and kind = 'update' and not exists (select 1 from posts first where first."entryId" = posts."entryId"
      and first."channelId" = ${channelId} and first.kind <> 'update' and first.state <> 'failed')`.execute(db);
}

/**
 * Failed or queued → queued in the first layout, for the posts that fell back for `reason` since the channel's last
 * confirmed message. It does so only if more than one of them has failed, and returns whether it did.
 */
export async function restoreLost(
  db: Db,
  channel: { id: number; lastMessageId: string | null },
  reason: string,
): Promise<boolean> {
  const ofChannel = db.selectFrom("posts").where("channelId", "=", channel.id);
  const last = await ofChannel
    .select("sentAt")
    .where("messageId", "=", channel.lastMessageId ?? "")
    .executeTakeFirst();
  const lost = await ofChannel
    .select(["id", "state"])
    .where("messageId", "is", null)
    .where("reason", "=", reason)
    .where(sql<boolean>`(state = 'queued' or (state = 'failed' and "triedAt" >= ${last?.sentAt ?? 0}))`)
    .execute();
  if (lost.filter(({ state }) => state === "failed").length < 2) return false;
  const postIds = lost.map(({ id }) => id);
  const restored = { refusals: 0, reason: null, dueAt: sql<number>`coalesce("dueAt", ${DUE_NOW})` };
  await db.updateTable("posts").set(restored).where("id", "in", postIds).execute();
  await requeue(db, { channelId: channel.id, postIds });
  return true;
}

/** Failed → sent, for a post whose message arrived after all. */
export async function markArrived(db: Db, id: number, messageId: string): Promise<void> {
  const failed = db.updateTable("posts").where("id", "=", id).where("state", "=", "failed");
  await failed.set({ state: "sent", messageId, firstId: id, sentAt: sql`"triedAt"` }).execute();
}

/**
 * Sending → sent; returns the follows that the posts came from. When two processes have sent one message, the first
 * to get here keeps its copy. The other is `taken-over`, as is an attempt whose posts were requeued meanwhile.
 */
export async function markSent(
  db: Db,
  attempt: Attempt,
  messageId: string,
): Promise<{ followIds: number[] } | "taken-over"> {
  // Without this lock, `queueNewEntries` and this transaction could each miss the other's copy of an article.
  await lockRows(db, "channels", [attempt.channelId]);
  const { numUpdatedRows } = await db
    .updateTable("posts")
    .set({ outgoing: null })
    .where("id", "=", attempt.firstId)
    .where("outgoing", "=", JSON.stringify(attempt.outgoing))
    .executeTakeFirst();
  if (numUpdatedRows === 0n) return "taken-over";
  const sent = await db
    .updateTable("posts")
    .set({ state: "sent", messageId, dueAt: null })
    .where("id", "in", attempt.postIds)
    .returning(["followId", "channelId", "article"])
    .execute();
  await dropRepeatedArticles(db, sent);
  return { followIds: [...new Set(sent.flatMap(({ followId }) => followId ?? []))] };
}

/** After the clock was set back: an unconfirmed send stays due, and is searched for from when it really began. */
export async function shiftSendingTimes(db: Db, ms: number, now: number): Promise<void> {
  const sending = db.updateTable("posts").where("dueAt", "is not", null).where("state", "=", "sending");
  await sending.set("sentAt", earlierBy("sentAt", ms)).set("triedAt", earlierBy("triedAt", ms)).execute();
  await sending.set({ dueAt: now }).where("dueAt", ">", now).execute();
}

/** A post to delete instead of requeuing it: its follow is gone, or a merge of channels made it a duplicate. */
const UNWANTED = sql<boolean>`(kind = 'merged' or (kind in ('auto', 'sample', 'test', 'update') and "followId" is null))`;
const FOLLOW_PAUSED = sql<boolean>`(kind in ('auto', 'update')
  and exists (select 1 from follows where follows.id = posts."followId" and paused = 1))`;

/** Pausing and unfollowing change only `queued` posts, so what they would have done to these is done here. */
async function requeue(db: Db, { channelId, postIds }: Pick<Attempt, "channelId" | "postIds">): Promise<void> {
  // `lockFollow` takes this lock too, so neither a pause nor an unfollow can commit between the statements below.
  await lockRows(db, "channels", [channelId]);
  await db.deleteFrom("posts").where("id", "in", postIds).where(UNWANTED).execute();
  const posts = db.updateTable("posts").where("id", "in", postIds);
  await posts
    .set({ state: "queued", firstId: null, list: null, outgoing: null, sentAt: null, triedAt: null, fault: null })
    .execute();
  await posts.set({ dueAt: DUE_WHEN_RESUMED }).where(FOLLOW_PAUSED).execute();
}

/** Stores the count of `attempts`, unless another process has taken the message over since `attempt` began. */
async function renewAttempt(db: Db, attempt: Attempt, attempts: number): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable("posts")
    .set({ attempts })
    .where("id", "=", attempt.firstId)
    .where("state", "=", "sending")
    .where("attempts", "=", attempt.number)
    .executeTakeFirst();
  return numUpdatedRows > 0n;
}
