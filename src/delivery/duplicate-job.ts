import { type Channel, refOf } from "../channels/channels.ts";
import { type ActionResult, lateArrivalOf, type Platform, type UnconfirmedSend } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { finishDuplicateAttempt, scheduleSearch } from "../posts/sent/duplicate-messages.ts";
import { moveHeldReactions } from "../posts/sent/held-reactions.ts";
import { markArrived } from "../posts/transitions.ts";
import type { Store } from "../store/store.ts";
import { SECOND } from "../time.ts";
import { waitForSendSlot } from "./pace.ts";
import { retryTime } from "./retry.ts";

const BUSY_CHANNEL_MS = 5 * SECOND;

interface DueDuplicate extends Pick<Channel, "platform" | "server" | "ref"> {
  channelId: number;
  postId: number;
  isList: number;
  messageId: string | null;
  /** The message that is recorded for the post, and stays. Null when the post has failed. */
  keptId: string | null;
  /** JSON of `UnconfirmedSend`. */
  send: string;
}

/** Deletes the second copies of messages that posts/sent/duplicate-messages.ts has noted. */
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
        .select(["spares.id", "postId", "spares.messageId", "spares.attempts", "searches", "isList", "doubt as send"])
        .select(["posts.messageId as keptId", "channelId", "platform", "server", "ref"])
        .where("spares.id", "=", Number(key))
        .executeTakeFirst();
      if (!duplicate || !(await waitForSendSlot(store, refOf(duplicate), platform.sender.pace, signal))) return;
      const result = await remove(store, platform, duplicate);
      const searches = duplicate.searches + (result.kind === "done" ? 1 : 0);
      const { searchGapsMs } = lateArrivalOf(platform.sender, (JSON.parse(duplicate.send) as UnconfirmedSend).outgoing);
      const gapMs = result.kind === "retry" ? result.afterMs : searchGapsMs[searches];
      // Waiting for a rate limit or a busy channel uses up no attempt.
      if (gapMs !== undefined && (result.kind === "retry" || (result.kind === "done" && !duplicate.messageId))) {
        return store.write((db) =>
          scheduleSearch(db, duplicate.id, { searches, dueAt: Date.now() + Math.ceil(gapMs) }),
        );
      }
      const retryAt = retryTime(result, duplicate.attempts, Date.now());
      if (retryAt === null && result.kind !== "done") {
        log.warn({ post: duplicate.postId, ...result }, "Could not remove a second copy");
      }
      await store.write((db) => finishDuplicateAttempt(db, duplicate, retryAt));
    },
  };
}

async function remove(store: Store, { sender }: Platform, duplicate: DueDuplicate): Promise<ActionResult> {
  const { channelId, postId, messageId, keptId, isList } = duplicate;
  const channel = refOf(duplicate);
  const posts = store.db.selectFrom("posts").select("id").where("channelId", "=", channelId);
  const isRecorded = (id: string): Promise<unknown> => posts.where("messageId", "=", id).executeTakeFirst();

  async function removeCopy(copyId: string): Promise<ActionResult> {
    // A reaction on a list saves nothing, and must not save the list's first post if that was then sent by itself.
    if (!keptId || isList) return sender.remove(channel, copyId);
    const moveReactions = (): Promise<void> => store.write((db) => moveHeldReactions(db, channelId, copyId, keptId));
    // Before, in case the process dies; and after, for those who reacted in between.
    await moveReactions();
    const result = await sender.remove(channel, copyId);
    await moveReactions();
    return result;
  }

  // Discord answers a repeated nonce with the id of the first message, which is then the only one.
  if (messageId) return (await isRecorded(messageId)) ? { kind: "done" } : removeCopy(messageId);

  const send = JSON.parse(duplicate.send) as UnconfirmedSend;
  // Copies may stand before the message that stays, and after it.
  for (let { after } = send; ; ) {
    const found = await sender.find(channel, { ...send, after });
    if (found.kind === "absent") return { kind: "done" };
    if (found.kind !== "found") return found;
    after = found.messageId;
    // What was found may be the message of a later post that looks the same, and whose id is not yet recorded.
    const sending = await posts.where("dueAt", "is not", null).where("state", "=", "sending").executeTakeFirst();
    if (await isRecorded(found.messageId)) continue;
    if (sending) return { kind: "retry", afterMs: BUSY_CHANNEL_MS };
    if (!keptId && !isList) {
      await store.write((db) => markArrived(db, postId, found.messageId));
      return { kind: "retry", afterMs: 0 };
    }
    const result = await removeCopy(found.messageId);
    if (result.kind !== "done") return result;
  }
}
