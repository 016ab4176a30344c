// The way back from a message in a channel to the entries that it shows.
import { setTimeout } from "node:timers/promises";
import { refOf } from "../channels/channels.ts";
import type { ChannelRef } from "../chat/refs.ts";
import type { Db } from "../store/tables.ts";
import { SECOND } from "../time.ts";

const CONFIRMATION_TIMEOUT_MS = 5 * SECOND;

export interface PostedEntry {
  postId: number;
  entryId: number;
  channel: ChannelRef;
}

/** The entries in a message: one for a post, several for a list, none for a message that is not the bot's. */
export async function postsOfMessage(db: Db, where: ChannelRef, messageId: string): Promise<PostedEntry[]> {
  // A forum post is the first message of a thread with the same id, so the event names the thread and not the forum.
  const inForum = where.id === messageId;
  const rows = await db
    .selectFrom("channels")
    .innerJoin("posts", "posts.channelId", "channels.id")
    .select(["posts.id", "entryId", "platform", "server", "ref"])
    .where("platform", "=", where.platform)
    .where("server", "=", where.server)
    .$if(!inForum, (query) => query.where("ref", "=", where.id))
    .where("messageId", "=", messageId)
    .orderBy("posts.id")
    .execute();
  return rows.flatMap((row) => (row.entryId ? [{ postId: row.id, entryId: row.entryId, channel: refOf(row) }] : []));
}

/** People can see a message before its id is stored. This waits a while for the channel's `sending` post, if any. */
export async function waitForConfirmation(db: Db, { platform, server, id }: ChannelRef): Promise<void> {
  const sending = db
    .selectFrom("channels")
    .innerJoin("posts", "posts.channelId", "channels.id")
    .select("posts.id")
    .where((is) => is.and({ platform, server, ref: id }))
    .where("dueAt", "is not", null)
    .where("posts.state", "=", "sending");
  const post = await sending.executeTakeFirst();
  const deadline = performance.now() + CONFIRMATION_TIMEOUT_MS;
  for (; post && performance.now() < deadline; await setTimeout(100)) {
    if (!(await sending.where("posts.id", "=", post.id).executeTakeFirst())) return;
  }
}
