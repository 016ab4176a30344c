// The way back from a message in a channel to the entries that it shows.
import { refOf } from "../../channels/channels.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import type { Db } from "../../store/tables.ts";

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
