import { type Channel, refOf } from "../channels/channels.ts";
import type { ActionResult, Platform, UnconfirmedSend } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { finishDuplicateAttempt } from "../posts/duplicate-messages.ts";
import type { Db } from "../store/tables.ts";
import { SECOND } from "../time.ts";
import { waitForSendSlot } from "./pace.ts";
import { retryTime } from "./retry.ts";

interface DueDuplicate extends Pick<Channel, "platform" | "server" | "ref"> {
  channelId: number;
  messageId: string | null;
  /** The message that is recorded for the post, and stays. */
  keptId: string | null;
  /** JSON of `UnconfirmedSend`. */
  send: string;
}

/** Deletes the second copies of messages that posts/duplicate-messages.ts has noted. */
export function duplicateJob({ store, log }: Pick<Core, "store" | "log">, platform: Platform): JobType {
  const dueDuplicates = (now: number) =>
    store.db
      .selectFrom("spares")
      .crossJoin("posts")
      .crossJoin("channels")
      .whereRef("posts.id", "=", "spares.postId")
      .whereRef("channels.id", "=", "posts.channelId")
      .where("spares.dueAt", "<=", now)
      // Until the post has left the queue, it is not settled which copy stays.
      .where("posts.dueAt", "is", null)
      .where("platform", "=", platform.name);

  return {
    name: `spares-${platform.name}`,
    concurrency: 4,
    due: async (now) => (await dueDuplicates(now).select("spares.id").execute()).map(({ id }) => String(id)),
    async run(key, signal) {
      const duplicate = await dueDuplicates(Date.now())
        .select(["spares.id", "postId", "spares.messageId", "spares.attempts", "doubt as send"])
        .select(["posts.messageId as keptId", "channelId", "platform", "server", "ref"])
        .where("spares.id", "=", Number(key))
        .executeTakeFirst();
      if (!duplicate || !(await waitForSendSlot(store, refOf(duplicate), platform.sender.pace, signal))) return;
      const result = await remove(store.db, platform, duplicate);
      const retryAt = retryTime(result, duplicate.attempts, Date.now());
      if (retryAt === null && result.kind !== "done") {
        log.warn({ post: duplicate.postId, ...result }, "Could not remove a second copy");
      }
      await store.write((db) => finishDuplicateAttempt(db, duplicate, retryAt));
    },
  };
}

async function remove(db: Db, { sender }: Platform, duplicate: DueDuplicate): Promise<ActionResult> {
  const { messageId, keptId } = duplicate;
  const channel = refOf(duplicate);
  const posts = db.selectFrom("posts").select("id").where("channelId", "=", duplicate.channelId);
  const isRecorded = (id: string): Promise<unknown> => posts.where("messageId", "=", id).executeTakeFirst();
  // Discord answers a repeated nonce with the id of the first message, which is then the only one.
  if (messageId) return (await isRecorded(messageId)) ? { kind: "done" } : sender.remove(channel, messageId);

  const send = JSON.parse(duplicate.send) as UnconfirmedSend;
  // The duplicate may stand before the message that stays, or after it.
  for (const after of [send.after, keptId]) {
    const found = await sender.find(channel, { ...send, after });
    if (found.kind === "absent") break;
    if (found.kind !== "found") return found;
    // What was found may be the message of a later post that looks the same, and whose id is not yet recorded.
    const sending = await posts.where("dueAt", "is not", null).where("state", "=", "sending").executeTakeFirst();
    if (sending) return { kind: "retry", afterMs: SECOND };
    if (!(await isRecorded(found.messageId))) return sender.remove(channel, found.messageId);
  }
  return { kind: "done" };
}
