import { type Article, articleOfEntry } from "../articles/article.ts";
import { refOf } from "../channels/channels.ts";
import type { Caller } from "../chat/bot.ts";
import { type ChannelRef, sameChannel } from "../chat/refs.ts";
import type { Db } from "../store/tables.ts";

type Viewer = Pick<Caller, "channel" | "directory">;

interface Post {
  channel: ChannelRef;
  messageId: string | null;
  article: Article;
}

/** The article of a post. Null alike when the post is gone and when the viewer may not open it. */
export async function openPost(db: Db, viewer: Viewer, postId: number): Promise<Article | null> {
  const post = await readPost(db, postId);
  return post && (await mayOpen(viewer, post)) ? post.article : null;
}

/** Checks nobody's rights: for a reaction, the platform has already done that. */
export async function readPost(db: Db, postId: number): Promise<Post | null> {
  const row = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .select(["entryId", "followId", "messageId", "platform", "server", "ref"])
    .where("posts.id", "=", postId)
    .executeTakeFirst();
  const article = row?.entryId && (await articleOfEntry(db, row.entryId, row.followId));
  return article ? { channel: refOf(row), messageId: row.messageId, article } : null;
}

/** A post opens from its own channel, and from elsewhere in its server for those who can see that channel. */
async function mayOpen({ channel: here, directory }: Viewer, { channel, messageId }: Post): Promise<boolean> {
  if (sameChannel(here, channel)) return true;
  if (!channel.server || channel.server !== here.server || channel.platform !== here.platform) return false;
  // A forum's post is a thread with the id of its first message.
  return here.id === messageId || (await directory.rights(channel)).view;
}
