import { type Article, articleOfEntry } from "../articles/article.ts";
import { articleWithoutKeys, ownsKeys } from "../articles/feed-keys.ts";
import { refOf } from "../channels/channels.ts";
import type { Caller } from "../chat/bot.ts";
import { type Account, type ChannelRef, sameChannel } from "../chat/refs.ts";
import { redactorFor } from "../feeds/redactor.ts";
import { listFollows } from "../follows/follows.ts";
import type { Db } from "../store/tables.ts";

type Viewer = Pick<Caller, "account" | "channel" | "directory">;

interface Post {
  channel: ChannelRef;
  messageId: string | null;
  article: Article;
}

/** The article of a post. Null alike when the post is gone and when the viewer may not open it. */
export async function openPost(db: Db, viewer: Viewer, postId: number): Promise<Article | null> {
  const post = await readPost(db, viewer.account, postId);
  return post && (await mayOpen(viewer, post)) ? post.article : null;
}

/** The post as `account` may read it. Whether they can see its channel is not checked: for a reaction, it is known. */
export async function readPost(db: Db, account: Account, postId: number): Promise<Post | null> {
  const row = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .innerJoin("entries", "entries.id", "posts.entryId")
    .leftJoin("feeds", "feeds.id", "entries.feedId")
    .select(["entryId", "followId", "kind", "messageId", "platform", "server", "ref", "url", "formerUrl"])
    .where("posts.id", "=", postId)
    .executeTakeFirst();
  const article = row?.entryId && (await articleOfEntry(db, row.entryId, row.followId));
  if (!article) return null;
  const channel = refOf(row);
  const [follow] = row.followId ? await listFollows(db, { id: row.followId }) : [];
  // A share may be in somebody else's DM.
  const isOwn = row.kind !== "share" && ownsKeys([account], { channel, madeBy: follow?.madeBy ?? null });
  const redactor = !isOwn && redactorFor([row.url, row.formerUrl, ...(follow?.formerUrls ?? [])]);
  return { channel, messageId: row.messageId, article: redactor ? articleWithoutKeys(article, redactor) : article };
}

/** A post opens from its own channel, and from elsewhere in its server for those who can see that channel. */
async function mayOpen({ channel: here, directory }: Viewer, { channel, messageId }: Post): Promise<boolean> {
  if (sameChannel(here, channel)) return true;
  if (!channel.server || channel.server !== here.server || channel.platform !== here.platform) return false;
  // A forum's post is a thread with the id of its first message.
  return here.id === messageId || (await directory.rights(channel)).view;
}
