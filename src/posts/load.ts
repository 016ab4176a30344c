import { type Expression, type ExpressionBuilder, type Selectable, type SqlBool, sql } from "kysely";
import type { Block, Card } from "../chat/message.ts";
import { followName } from "../options/name.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db, Tables } from "../store/tables.ts";

/** A post with all that it takes to show it. */
export interface Post extends Omit<Selectable<PostsTable>, "lead"> {
  lead: Block[];
  /** The entry's feed. Null for a notice or a shared link. */
  feedId: number | null;
  options: FollowOptions;
  /** Null for a notice. */
  card: Card | null;
  categories: string[];
}

type Condition = (is: ExpressionBuilder<Tables, "posts">) => Expression<SqlBool>;

/** The front of a channel's queue: an unconfirmed send, then digests that are due, then the rest, oldest first. */
export async function frontOfQueue(db: Db, channelId: number, limit: number, now: number): Promise<Post[]> {
  const front = await db
    .selectFrom("posts")
    .select("id")
    .where("channelId", "=", channelId)
    .where("dueAt", "<=", now)
    .orderBy(sql`case when state = 'sending' then 0 when "dueAt" > 0 then 1 else 2 end`)
    .orderBy("dueAt")
    .orderBy(sql`case when "dueAt" > 0 then "followId" else 0 end`)
    .orderBy("id")
    .limit(limit)
    .execute();
  const ids = front.map(({ id }) => id);
  if (ids.length === 0) return [];
  const posts = await loadPosts(db, (is) => is("posts.id", "in", ids));
  return posts.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

/** The posts that one message carries, in the order that it shows them. */
export async function postsSentAs(db: Db, channelId: number, messageId: string): Promise<Post[]> {
  const posts = await loadPosts(db, (is) => is.and({ channelId, messageId }));
  return posts.sort((a, b) => (a.list === "digest" ? (a.followId ?? 0) - (b.followId ?? 0) : 0) || a.id - b.id);
}

async function loadPosts(db: Db, condition: Condition): Promise<Post[]> {
  const rows = await db
    .selectFrom(db.selectFrom("posts").selectAll().where(condition).as("posts"))
    .leftJoin("entries", "entries.id", "posts.entryId")
    .leftJoin("feeds", "feeds.id", "entries.feedId")
    .leftJoin("follows", "follows.id", "posts.followId")
    .selectAll("posts")
    .select(["entries.title", "link", "summary", "author", "image", "audioUrl", "audioSeconds", "published"])
    .select([
      "categories",
      "source",
      "feeds.title as feedTitle",
      "url",
      "site",
      "options",
      "importedTitle",
      "entries.feedId",
    ])
    .execute();
  return rows.map(({ title, link, summary, author, image, audioUrl, audioSeconds, published, ...rest }) => {
    const { categories, source, feedTitle, importedTitle, url, site, ...post } = rest;
    const options = readOptions(post.options);
    const card: Card = {
      kind: "card",
      feed: url ? followName(options, { title: feedTitle, importedTitle, url }) : (source ?? ""),
      feedUrl: site,
      title,
      url: link,
      summary,
      author,
      at: published,
      image,
      audio: audioUrl ? { url: audioUrl, seconds: audioSeconds } : null,
    };
    return {
      ...post,
      options,
      lead: JSON.parse(post.lead ?? "[]") as Block[],
      card: post.entryId === null ? null : card,
      categories: JSON.parse(categories ?? "[]") as string[],
    };
  });
}
