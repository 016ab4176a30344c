import {
  type AliasedExpression,
  type Expression,
  type ExpressionBuilder,
  type Selectable,
  type SqlBool,
  sql,
} from "kysely";
import type { Block, Card } from "../chat/message.ts";
import { followName } from "../options/name.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import { showsWholeText } from "../options/template.ts";
import { hasWarning } from "../sources/parse/present/sensitive.ts";
import { prepared } from "../store/prepared.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db, Tables } from "../store/tables.ts";
import { isStartOf } from "../text/repeated-title.ts";
import { loadBody } from "./card/body.ts";
import { feedIcon } from "./card/feed-icon.ts";
import { cardPictures, coveredPictureLinks, lacksPagePicture } from "./card/pictures.ts";
import { redactCard, redactTexts } from "./card/redact.ts";

/** A post with all that it takes to show it. */
export interface Post extends Omit<Selectable<PostsTable>, "lead"> {
  lead: Block[];
  /** The entry's feed. Null for a notice or a shared link. */
  feedId: number | null;
  options: FollowOptions;
  /** Null for a notice. */
  card: Card | null;
  categories: string[];
  /** The feed's icon. Null unless the follow has `sender:feed`. */
  icon: string | null;
  /** For an `update`, the message in which the channel was first sent its entry. */
  firstMessageId?: string | null;
  /** Whether the card's body is only the start of the entry's text. */
  bodyContinues?: boolean;
  /** Set while the card lacks the picture that `image:page` may find. `askedAt` is `entries.pageAskedAt`. */
  unreadPage?: { askedAt: number | null };
}

type PostRows = AliasedExpression<Selectable<PostsTable>, "posts">;
type Condition = (is: ExpressionBuilder<Tables, "posts">) => Expression<SqlBool>;

/** The addresses that a post's follow has been moved from, parted by spaces. The new feed may repeat their keys. */
const URLS_BEFORE_MOVES = sql<string | null>`(select string_agg(former.url, ' ') from "formerFeeds"
  join feeds former on former.id = "formerFeeds"."feedId" where "formerFeeds"."followId" = posts."followId")`;

const FIRST_MESSAGE_ID = sql<string | null>`case when posts.kind = 'update' then (select first."messageId"
  from posts first where first."entryId" = posts."entryId" and first."channelId" + 0 = posts."channelId"
  and first.kind in ('auto', 'sample', 'test') and first.state = 'sent' order by first.id limit 1) end`;

/** Each part is read in the order of an index, so a long queue costs no more than a short one. */
const selectFront = prepared((db, { channelId, limit, now }: { channelId: number; limit: number; now: number }) => {
  const part = (rank: number) =>
    db
      .selectFrom("posts")
      .select(["id", "dueAt", sql.lit(rank).as("rank")])
      .select(sql<number>`case when "dueAt" > 0 then "followId" else 0 end`.as("follow"))
      .where("channelId", "=", channelId);
  // The literals let SQLite use the partial indexes `posts_sending` and `posts_scheduled`. Adding 0 to `dueAt` keeps
  // it from taking `posts_waiting` instead.
  const sending = part(0).where(sql<boolean>`state = 'sending' and "dueAt" + 0 <= ${now}`);
  const digests = part(1)
    .where(sql<boolean>`"dueAt" > 0`)
    .where("dueAt", "<=", now)
    .orderBy("dueAt")
    .orderBy("followId");
  const rest = part(2).where(sql<boolean>`"dueAt" = 0`);
  return db
    .selectFrom(sending.as("sending"))
    .selectAll()
    .unionAll(db.selectFrom(digests.orderBy("id").limit(limit).as("digests")).selectAll())
    .unionAll(db.selectFrom(rest.orderBy("id").limit(limit).as("rest")).selectAll())
    .orderBy("rank")
    .orderBy("dueAt")
    .orderBy("follow")
    .orderBy("id");
});

/** The front of a channel's queue: an unconfirmed send, then digests that are due, then the rest, oldest first. */
export async function frontOfQueue(db: Db, channelId: number, limit: number, now: number): Promise<Post[]> {
  const front = await selectFront(db, { channelId, limit, now });
  const ids = [...new Set(front.map(({ id }) => id))].slice(0, limit);
  if (ids.length === 0) return [];
  const posts = await loadPosts(
    db,
    postsWhere(db, (is) => is("posts.id", "in", ids)),
    ids[0],
  );
  return posts.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

/** The posts that one message carries, in the order that it shows them. */
export async function postsSentAs(db: Db, channelId: number, messageId: string): Promise<Post[]> {
  const posts = await loadPosts(
    db,
    postsWhere(db, (is) => is.and({ channelId, messageId })),
  );
  return posts.sort((a, b) => (a.list === "digest" ? (a.followId ?? 0) - (b.followId ?? 0) : 0) || a.id - b.id);
}

/** The post that a follow would make of an entry now. It is not stored, so its id is 0, and it pings nobody. */
export async function unsavedPost(db: Db, followId: number, entryId: number): Promise<Post | undefined> {
  // Only the columns that rendering reads.
  const row = sql<
    Selectable<PostsTable>
  >`(select 0 as id, "channelId", id as "followId", ${sql.lit(entryId)} as "entryId",
    'test' as kind, 'queued' as state, 0 as ping, 0 as refusals, 0 as "queuedAt", null as list
    from follows where id = ${followId})`;
  return (await loadPosts(db, row.as("posts")))[0];
}

function postsWhere(db: Db, condition: Condition): PostRows {
  return db.selectFrom("posts").selectAll().where(condition).as("posts");
}

/** A list shows no body, so only a post that is loaded alone gets one, or the post `firstId`, which is sent next. */
async function loadPosts(db: Db, source: PostRows, firstId?: number): Promise<Post[]> {
  const rows = await db
    .selectFrom(source)
    .leftJoin("entries", "entries.id", "posts.entryId")
    .leftJoin("feeds", "feeds.id", "entries.feedId")
    .leftJoin("follows", "follows.id", "posts.followId")
    .selectAll("posts")
    .select(["entries.title", "link", "summary", "author", "image", "audioUrl", "audioSeconds", "published"])
    .select([
      "categories",
      "commentsUrl",
      "articleUrl",
      "sensitive",
      "pictures",
      "pagePictures",
      "pageAskedAt",
      "formerUrl",
      "source",
      "feeds.title as feedTitle",
      "url",
      "site",
      "icon",
      "options",
      "importedTitle",
      "entries.feedId",
    ])
    .select((row) =>
      row.selectFrom("channels").select("platform").whereRef("channels.id", "=", "posts.channelId").as("platform"),
    )
    .select(FIRST_MESSAGE_ID.as("firstMessageId"))
    .select(URLS_BEFORE_MOVES.as("movedFrom"))
    .execute();
  const posts = rows.map(
    async ({
      title,
      link,
      summary,
      author,
      image,
      audioUrl,
      audioSeconds,
      published,
      categories: storedCategories,
      source,
      feedTitle,
      importedTitle,
      url,
      formerUrl,
      movedFrom,
      site,
      commentsUrl,
      articleUrl,
      sensitive: isRated,
      pictures,
      pagePictures,
      pageAskedAt,
      platform,
      ...post
    }) => {
      const categories = JSON.parse(storedCategories ?? "[]") as string[];
      // Release 0.1.0 did not store whether an entry is sensitive.
      const sensitive = isRated === 1 || hasWarning({ title, summary, categories });
      const options = readOptions(post.options, platform);
      const links = Object.entries({ Article: articleUrl, Comments: commentsUrl }).flatMap(([text, url]) =>
        url ? { text, url } : [],
      );
      if (sensitive) links.push(...coveredPictureLinks({ image, pictures, link }, options));
      const card: Card = {
        kind: "card",
        feed: url ? followName(options, { title: feedTitle, importedTitle, url }) : (source ?? ""),
        feedUrl: site,
        title: title && summary && isStartOf(title, summary) ? null : title,
        url: link,
        summary,
        author,
        at: published,
        ...cardPictures({ image, pictures, pagePictures }, options, sensitive),
        ...(options.color && { color: options.color }),
        audio: audioUrl ? { url: audioUrl, seconds: audioSeconds } : null,
        ...(links.length > 0 && { links }),
        ...(sensitive && { sensitive }),
      };
      const wantsBody = post.kind !== "update" && showsWholeText(options) && (rows.length === 1 || post.id === firstId);
      const body = wantsBody && post.entryId !== null ? await loadBody(db, post.entryId, card) : null;
      if (body) card.body = body.blocks;
      const feedUrls = [url, formerUrl, ...(movedFrom?.split(" ") ?? [])];
      return {
        ...post,
        icon: options.sender === "feed" ? feedIcon(post.icon, card, feedUrls) : null,
        ...(body?.isCut && { bodyContinues: true }),
        options,
        lead: JSON.parse(post.lead ?? "[]") as Block[],
        card: post.entryId === null ? null : redactCard(card, feedUrls),
        categories: redactTexts(categories, feedUrls),
        ...(post.kind !== "update" &&
          lacksPagePicture({ image, pagePictures }, options, sensitive) && { unreadPage: { askedAt: pageAskedAt } }),
      };
    },
  );
  return Promise.all(posts);
}
