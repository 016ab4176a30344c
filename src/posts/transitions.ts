// A post goes queued → sending → sent. Each step is conditional on the last, so that of two processes only one takes it.
import { sql } from "kysely";
import type { Outgoing } from "../chat/platform.ts";
import { queueChores } from "../delivery/task-job.ts";
import { readOptions } from "../options/options.ts";
import type { Db } from "../store/tables.ts";
import type { Batch } from "./batch.ts";
import { MAX_REFUSALS } from "./render/compose.ts";

/** One try at one message. */
export interface Attempt {
  channelId: number;
  firstId: number;
  postIds: number[];
  number: number;
  outgoing: Outgoing;
  /** Whether an earlier try may have landed. */
  doubtful: boolean;
}

/** Marks a batch as being sent. Null when it is no longer as it was read. */
export async function claim(db: Db, { posts, list }: Batch, outgoing: Outgoing, now: number): Promise<Attempt | null> {
  const [first] = posts;
  const postIds = posts.map(({ id }) => id);
  const claimed = await db
    .updateTable("posts")
    .set({ state: "sending", firstId: first.id, list, sentAt: now })
    .where("id", "in", postIds)
    .where("state", "=", "queued")
    .returning("id")
    .execute();
  if (claimed.length < postIds.length) {
    await requeue(
      db,
      claimed.map(({ id }) => id),
    );
    return null;
  }
  const { attempts } = await db
    .updateTable("posts")
    .set({ outgoing: JSON.stringify(outgoing), attempts: sql`attempts + 1` })
    .where("id", "=", first.id)
    .returning("attempts")
    .executeTakeFirstOrThrow();
  return { channelId: first.channelId, firstId: first.id, postIds, number: attempts, outgoing, doubtful: false };
}

/** Takes over a message that was not found in its channel. Null when another process has. */
export async function reclaim(db: Db, attempt: Attempt): Promise<Attempt | null> {
  const number = attempt.number + 1;
  return (await advance(db, attempt, number)) ? { ...attempt, number } : null;
}

/**
 * Puts back a message that was certainly not posted. One still in doubt stays as it is, to be looked for again. False
 * when another process has taken it over.
 */
export async function release(db: Db, attempt: Attempt): Promise<boolean> {
  if (!(await advance(db, attempt, attempt.number))) return false;
  if (!attempt.doubtful) await requeue(db, attempt.postIds);
  return true;
}

/** Queues a refused message for a plainer form, or sets it aside when none is left. Says whether it was set aside. */
export async function markRefused(db: Db, attempt: Attempt, reason: string): Promise<boolean> {
  if (!(await advance(db, attempt, attempt.number))) return false;
  await requeue(db, attempt.postIds);
  const posts = db.updateTable("posts").where("id", "in", attempt.postIds);
  await posts.set({ refusals: sql`refusals + 1`, reason }).execute();
  const failed = await posts
    .set({ state: "failed", dueAt: null })
    .where("refusals", ">=", MAX_REFUSALS)
    .executeTakeFirst();
  return failed.numUpdatedRows > 0n;
}

/**
 * Of two processes that sent one message, the first to get here is the one whose copy stays. False for the other, and
 * for one whose posts have since been put back or sent in another form.
 */
export async function markSent(db: Db, attempt: Attempt, messageId: string, now: number): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable("posts")
    .set({ outgoing: null })
    .where("id", "=", attempt.firstId)
    .where("outgoing", "=", JSON.stringify(attempt.outgoing))
    .executeTakeFirst();
  if (numUpdatedRows === 0n) return false;
  const marked = await db
    .updateTable("posts")
    .set({ state: "sent", messageId, dueAt: null })
    .where("id", "in", attempt.postIds)
    .returning("followId")
    .execute();
  const followIds = [...new Set(marked.flatMap(({ followId }) => followId ?? []))];
  if (followIds.length > 0) {
    const follows = db.updateTable("follows").set({ lastPostAt: now }).where("id", "in", followIds);
    const options = (await follows.returning("options").execute()).map((row) => readOptions(row.options));
    if (options.some(({ thread, publish }) => thread || publish)) await queueChores(db, attempt, messageId, now);
  }
  return true;
}

/** Says whether `attempt` is still the latest try at its message. */
async function advance(db: Db, attempt: Attempt, attempts: number): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable("posts")
    .set({ attempts })
    .where("id", "=", attempt.firstId)
    .where("state", "=", "sending")
    .where("attempts", "=", attempt.number)
    .executeTakeFirst();
  return numUpdatedRows > 0n;
}

async function requeue(db: Db, ids: number[]): Promise<void> {
  if (ids.length === 0) return;
  await db
    .updateTable("posts")
    .set({ state: "queued", firstId: null, list: null, outgoing: null, sentAt: null })
    .where("id", "in", ids)
    .execute();
}
