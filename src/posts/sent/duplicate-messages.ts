// A message can be in its channel twice: when a send lands after it was given up and made again, or when a process that
// was frozen during a send wakes to find that another has sent the same post. The copy, known or possible, is noted in
// the `spares` table until it has been deleted, or searched for often enough.
import type { Outgoing, UnconfirmedSend } from "../../chat/platform.ts";
import { earlierBy } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";

export interface DuplicateMessage {
  /** The first post of the message. */
  postId: number;
  /** Null when the send got no answer, and may or may not have landed. */
  messageId: string | null;
  send: UnconfirmedSend;
  isList: boolean;
  dueAt: number;
}

export async function noteDuplicate(
  db: Db,
  { postId, messageId, send, isList, dueAt }: DuplicateMessage,
): Promise<void> {
  if (!(await db.selectFrom("posts").select("id").where("id", "=", postId).executeTakeFirst())) return;
  const doubt = JSON.stringify(send);
  // One search finds every copy, however often the same message was sent.
  if (!messageId) {
    await db
      .deleteFrom("spares")
      .where((is) => is.and({ postId, doubt }))
      .where("messageId", "is", null)
      .execute();
  }
  await db
    .insertInto("spares")
    .values({ postId, messageId, doubt, isList: isList ? 1 : 0, dueAt })
    .execute();
}

/** The layouts in which the message with this `key` was sent without a confirmation. */
export async function unconfirmedLayouts(db: Db, postId: number, key: string): Promise<Outgoing[]> {
  const notes = await db.selectFrom("spares").select("doubt").where("postId", "=", postId).execute();
  return notes.map(({ doubt }) => (JSON.parse(doubt) as UnconfirmedSend).outgoing).filter((sent) => sent.key === key);
}

/** Sets the time of the next search for a copy, and how many have been completed. */
export async function scheduleSearch(db: Db, id: number, next: { searches: number; dueAt: number }): Promise<void> {
  await db.updateTable("spares").set(next).where("id", "=", id).execute();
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
