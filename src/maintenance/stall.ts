import { sql } from "kysely";
import type { Db } from "../store/tables.ts";
import { sleep } from "../time.ts";

const SAMPLES_PER_PERIOD = 20;

/**
 * Resolves to true once the work that is left has not shrunk for `periodMs`, and to false when `signal` aborts. The
 * work is the feeds that were due by `dueBy`, the posts that are due, and the post tasks.
 */
export async function waitForStall(db: Db, dueBy: number, periodMs: number, signal: AbortSignal): Promise<boolean> {
  let least = [Infinity, Infinity, Infinity];
  for (let idleSamples = 0; idleSamples < SAMPLES_PER_PERIOD; idleSamples++) {
    // A database that does not answer makes no progress either.
    const left = await countWork(db, dueBy).catch(() => least);
    // A check adds posts and a post adds tasks, so the first count that differs decides.
    const difference = left.map((count, i) => count - (least[i] ?? 0)).find(Boolean) ?? 0;
    if (difference < 0) [least, idleSamples] = [left, 0];
    await sleep(periodMs / SAMPLES_PER_PERIOD, signal);
    if (signal.aborted) return false;
  }
  return true;
}

async function countWork(db: Db, dueBy: number): Promise<number[]> {
  const { rows } = await sql<Record<"feeds" | "posts" | "tasks", number>>`select
    (select count(*) from feeds where "nextCheckAt" <= ${dueBy}) as feeds,
    (select count(*) from posts where "dueAt" <= ${Date.now()}) as posts,
    (select count(*) from chores) as tasks`.execute(db);
  return rows.flatMap(({ feeds, posts, tasks }) => [feeds, posts, tasks]);
}
