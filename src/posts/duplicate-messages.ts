// A process that was frozen during a send can wake to find that another process has sent the same post. Its own
// message is then a duplicate, which is noted in the `spares` table until it has been deleted from the channel.
import type { UnconfirmedSend } from "../chat/platform.ts";
import { earlierBy } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

export interface DuplicateMessage {
  /** The first post of the message. */
  postId: number;
  /** Null when the send got no answer, and may or may not have landed. */
  messageId: string | null;
  send: UnconfirmedSend;
  dueAt: number;
}

export async function noteDuplicate(db: Db, { postId, messageId, send, dueAt }: DuplicateMessage): Promise<void> {
  if (!(await db.selectFrom("posts").select("id").where("id", "=", postId).executeTakeFirst())) return;
  await db
    .insertInto("spares")
    .values({ postId, messageId, doubt: JSON.stringify(send), dueAt })
    .execute();
}

/** Deletes the note of a duplicate, or with `retryAt` postpones it. */
export async function finishDuplicateAttempt(
  db: Db,
  { id, attempts }: { id: number; attempts: number },
  retryAt: number | null,
): Promise<void> {
  await (retryAt === null
    ? db.deleteFrom("spares").where("id", "=", id)
    : db
        .updateTable("spares")
        .set({ dueAt: retryAt, attempts: attempts + 1 })
        .where("id", "=", id)
  ).execute();
}

export async function shiftDuplicateTimes(db: Db, ms: number): Promise<void> {
  await db.updateTable("spares").set("dueAt", earlierBy("dueAt", ms)).execute();
}
