import type { Db } from "../store/tables.ts";

/** How many of a follow's entries are queued, and when the last of them is due. */
export async function waitingOf(db: Db, followId: number): Promise<{ count: number; dueAt: number }> {
  const { count, dueAt } = await db
    .selectFrom("posts")
    .select(({ fn }) => [fn.countAll<number>().as("count"), fn.max("dueAt").as("dueAt")])
    .where((is) => is.and({ followId, kind: "auto", state: "queued" }))
    .executeTakeFirstOrThrow();
  return { count, dueAt: dueAt ?? 0 };
}

/** How many of a follow's entries were queued from `since` on, whether or not they are sent by now. */
export async function queuedSince(db: Db, followId: number, since: number): Promise<number> {
  const { count } = await db
    .selectFrom("posts")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where((is) => is.and({ followId, kind: "auto" }))
    .where("queuedAt", ">=", since)
    .executeTakeFirstOrThrow();
  return count;
}
