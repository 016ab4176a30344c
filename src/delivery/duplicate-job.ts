// A process that was frozen in mid-send can wake to find that another has sent its post. Its copy is removed here.

import { type Channel, refOf } from "../channels/channels.ts";
import { SETTLE_MS } from "../channels/state.ts";
import type { ActionResult, Platform, UnconfirmedSend } from "../chat/platform.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import type { Db } from "../store/tables.ts";
import { backOff, HOUR, SECOND } from "../time.ts";
import { awaitTurn } from "./pace.ts";

/** About a day of trying. */
const MAX_ATTEMPTS = 30;

interface Spare extends Pick<Channel, "platform" | "server" | "ref"> {
  channelId: number;
  messageId: string | null;
  keptId: string | null;
  doubt: string;
}

/** `messageId` is null when the send got no answer, and may or may not have landed. */
export async function noteSpare(
  db: Db,
  postId: number,
  messageId: string | null,
  doubt: UnconfirmedSend,
): Promise<void> {
  if (!(await db.selectFrom("posts").select("id").where("id", "=", postId).executeTakeFirst())) return;
  const dueAt = messageId ? 0 : Date.now() + SETTLE_MS;
  await db
    .insertInto("spares")
    .values({ postId, messageId, doubt: JSON.stringify(doubt), dueAt })
    .execute();
}

export function duplicateJob({ store, log }: Pick<Core, "store" | "log">, platform: Platform): JobType {
  const dueSpares = (now: number) =>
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
    due: async (now) => (await dueSpares(now).select("spares.id").execute()).map(({ id }) => String(id)),
    async run(key, signal) {
      const spare = await dueSpares(Date.now())
        .selectAll("spares")
        .select(["posts.messageId as keptId", "channelId", "platform", "server", "ref"])
        .where("spares.id", "=", Number(key))
        .executeTakeFirst();
      if (!spare || !(await awaitTurn(store, refOf(spare), platform.sender.pace, signal))) return;
      const outcome = await remove(store.db, platform, spare);
      const attempts = spare.attempts + 1;
      if (outcome.kind === "done" || outcome.kind === "refused" || attempts >= MAX_ATTEMPTS) {
        if (outcome.kind !== "done") log.warn({ post: spare.postId, ...outcome }, "Could not remove a second copy");
        await store.write((db) => db.deleteFrom("spares").where("id", "=", spare.id).execute());
        return;
      }
      const wait = outcome.kind === "retry" ? Math.ceil(outcome.afterMs) : backOff(attempts, 2 * SECOND, HOUR);
      const dueAt = Date.now() + wait;
      await store.write((db) => db.updateTable("spares").set({ dueAt, attempts }).where("id", "=", spare.id).execute());
    },
  };
}

async function remove(db: Db, { sender }: Platform, spare: Spare): Promise<ActionResult> {
  const posts = db.selectFrom("posts").select("id").where("channelId", "=", spare.channelId);
  const recorded = (id: string): Promise<unknown> => posts.where("messageId", "=", id).executeTakeFirst();
  if (spare.messageId) {
    // Discord answers a repeated nonce with the first message, which is then the only one.
    return (await recorded(spare.messageId)) ? { kind: "done" } : sender.remove(refOf(spare), spare.messageId);
  }
  const doubt = JSON.parse(spare.doubt) as UnconfirmedSend;
  // The copy may stand before the message that stays, or after it.
  for (const after of [doubt.after, spare.keptId]) {
    const found = await sender.find(refOf(spare), { ...doubt, after });
    if (found.kind === "absent") break;
    if (found.kind !== "found") return found;
    // A later message that looks the same may be on its way into the record.
    const sending = await posts.where("dueAt", "is not", null).where("state", "=", "sending").executeTakeFirst();
    if (sending) return { kind: "retry", afterMs: SECOND };
    if (!(await recorded(found.messageId))) return sender.remove(refOf(spare), found.messageId);
  }
  return { kind: "done" };
}
