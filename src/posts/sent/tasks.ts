// A post task is what remains to be done to a message that is already in its channel: an edit, opening its thread, or
// publishing it. Tasks are stored in the `chores` table, under the message's first post.
import { type Selectable, sql } from "kysely";
import { type FollowOptions, readOptions } from "../../options/options.ts";
import { earlierBy } from "../../store/store.ts";
import type { PostTasksTable } from "../../store/tables/posts.ts";
import type { Db } from "../../store/tables.ts";
import { postsSentAs } from "../load.ts";
import type { Attempt } from "../transitions.ts";

export type PostTask = Selectable<PostTasksTable>;

/** What a follow does when a posted entry changes. One with a digest wants no messages in between, and so edits. */
export function correctionMode({ updates, digest }: FollowOptions): "edit" | "post" | "none" {
  return updates === "post" && digest ? "edit" : (updates ?? "edit");
}

/**
 * Queues an edit of each message that shows one of these entries, or moves the edit that is waiting. A `queued` post will
 * show the correction anyway. With `followIds`, only those follows' single posts are edited.
 */
export async function queueEdits(
  db: Db,
  edits: { entryId: number; dueAt: number; followIds?: number[] }[],
): Promise<void> {
  const editing = await editingFollows(
    db,
    edits.map(({ entryId }) => entryId),
  );
  if (editing.length === 0) return;
  // The earliest time is written last, and so counts for a list that shows several of the entries.
  for (const dueAt of [...new Set(edits.map((edit) => edit.dueAt))].sort((a, b) => b - a)) {
    const due = edits.filter((edit) => edit.dueAt === dueAt);
    const posts = db
      .selectFrom("posts")
      .select((row) => ["firstId", row.val("edit").as("kind"), row.lit(dueAt).as("dueAt")])
      .distinct()
      .where(
        "entryId",
        "in",
        due.map(({ entryId }) => entryId),
      )
      .where((is) =>
        is.and(
          due.flatMap(({ entryId, followIds }) =>
            followIds ? is("entryId", "!=", entryId).or(is("followId", "in", followIds).and("list", "is", null)) : [],
          ),
        ),
      )
      .where("firstId", "is not", null)
      .where("kind", "<>", "update")
      .where(
        "followId",
        "in",
        editing.map((id) => sql.lit(id)),
      );
    await db
      .insertInto("chores")
      .columns(["postId", "kind", "dueAt"])
      .expression(posts)
      .onConflict((conflict) => conflict.columns(["postId", "kind"]).doUpdateSet({ dueAt, attempts: 0 }))
      .execute();
  }
}

/** A post whose follow was removed has none here: an edit would reset its message to the default name and style. */
async function editingFollows(db: Db, entryIds: number[]): Promise<number[]> {
  if (entryIds.length === 0) return [];
  const posted = db.selectFrom("posts").select("followId").where("entryId", "in", entryIds);
  const follows = await db.selectFrom("follows").select(["id", "options"]).where("id", "in", posted).execute();
  return follows.filter(({ options }) => correctionMode(readOptions(options)) === "edit").map(({ id }) => id);
}

/** Queues the thread and the publishing that a message's follows ask for. Call it in the transaction of `markSent`. */
export async function queueTasksAfterSend(
  db: Db,
  { channelId, firstId }: Attempt,
  messageId: string,
  now: number,
): Promise<void> {
  const posts = await postsSentAs(db, channelId, messageId);
  const wanted = {
    thread: posts.some(({ kind, options }) => (kind === "auto" || kind === "test") && options.thread),
    // A list is published only if every feed in it is meant to be.
    publish: posts.every(({ kind, options }) => (kind === "auto" || kind === "update") && options.publish),
  };
  for (const kind of ["thread", "publish"] as const) {
    const task = db.insertInto("chores").values({ postId: firstId, kind, dueAt: now });
    if (wanted[kind]) await task.onConflict((conflict) => conflict.doNothing()).execute();
  }
}

/** Deletes the task, or with `retryAt` postpones it. A task that was queued again meanwhile has a new `dueAt`, and stays. */
export async function finishTaskAttempt(db: Db, task: PostTask, retryAt: number | null): Promise<void> {
  const { postId, kind, dueAt, attempts } = task;
  const same = { postId, kind, dueAt };
  const postpone = (to: number) => db.updateTable("chores").set({ dueAt: to, attempts: attempts + 1 });
  await (retryAt === null
    ? db.deleteFrom("chores").where((is) => is.and(same))
    : postpone(retryAt).where((is) => is.and(same))
  ).execute();
}

export async function shiftTaskTimes(db: Db, ms: number): Promise<void> {
  await db.updateTable("chores").set("dueAt", earlierBy("dueAt", ms)).execute();
}

/** Records why a message was not published. With null, it was, which shows that its follows can publish again. */
export async function recordPublishOutcome(db: Db, postId: number, failure: string | null): Promise<void> {
  const message = db
    .selectFrom("posts as first")
    .innerJoin("posts", (join) =>
      join.onRef("posts.channelId", "=", "first.channelId").onRef("posts.messageId", "=", "first.messageId"),
    )
    .where("first.id", "=", postId);
  const update = db.updateTable("posts").set({ publishFailure: failure });
  await (failure === null
    ? update.where("followId", "in", message.select("posts.followId")).where("publishFailure", "is not", null)
    : update.where("id", "in", message.select("posts.id"))
  ).execute();
}
