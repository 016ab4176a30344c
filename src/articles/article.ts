import { sql } from "kysely";
import { followName } from "../options/name.ts";
import { readOptions } from "../options/options.ts";
import type { Db } from "../store/tables.ts";
import { type FeedSecrets, feedSecrets, mergeSecrets } from "../text/url/feed-secrets.ts";

/** What is shown of an entry or a save, apart from its text. */
export interface ArticleMeta {
  entryId: number | null;
  /** The feed's name, or the site's. */
  source: string;
  title: string | null;
  link: string | null;
  summary: string | null;
  author: string | null;
  image: string | null;
  audioUrl: string | null;
  videoUrl: string | null;
  published: number | null;
}

export interface Article extends ArticleMeta {
  /** Not sanitised. Empty when there is no more than the summary. */
  html: string;
  /** What relative addresses in `html` resolve against. */
  base: string | null;
  /** The keys of its feed, which `redactSecrets` removes before others see it. */
  secrets: FeedSecrets;
}

/** The most characters of HTML that are taken from an entry or a web page, and so that a new save or share stores. */
export const MAX_KEPT_HTML = 4_000_000;

/** The columns that entries and saves have in common. */
export const META_COLUMNS = [
  "title",
  "link",
  "summary",
  "author",
  "image",
  "audioUrl",
  "videoUrl",
  "published",
] as const;

/** `followId` gives it the name that the feed has in that channel. */
export async function articleOfEntry(db: Db, entryId: number, followId: number | null = null): Promise<Article | null> {
  const row = await db
    .selectFrom("entries")
    .leftJoin("feeds", "feeds.id", "entries.feedId")
    .leftJoin("bodies", "bodies.entryId", "entries.id")
    .leftJoin("follows", (join) => join.on("follows.id", "=", followId ?? 0))
    .leftJoin("channels", "channels.id", "follows.channelId")
    .select("platform")
    .select(META_COLUMNS.map((column) => `entries.${column}` as const))
    .select(["source", "feeds.title as feed", "url", "formerUrl", "importedTitle", "options", "base", "sensitive"])
    .select(sql<string | null>`substr(html, 1, ${sql.lit(MAX_KEPT_HTML)})`.as("html"))
    .select(sql<number>`(select count(*) from "formerFeeds" where "followId" = follows.id)`.as("moves"))
    .where("entries.id", "=", entryId)
    .executeTakeFirst();
  if (!row) return null;
  const { source, feed, url, formerUrl, importedTitle, options, platform, html, sensitive, moves, ...meta } = row;
  const name = url ? followName(readOptions(options, platform), { title: feed, importedTitle, url }) : source;
  const moved = followId && moves > 0 ? await movesOf(db, followId) : [];
  // An entry without a feed is a shared copy, and the feed of its original is not known.
  const secrets = url
    ? [{ url, formerUrl }, ...moved].map((urls) => feedSecrets(urls, meta.link)).reduce(mergeSecrets)
    : [];
  return { ...meta, image: sensitive ? null : meta.image, entryId, source: name ?? "", html: html ?? "", secrets };
}

/** A site may repeat the key of a feed's old URL at the new one, so all URLs that a moved follow has had count. */
function movesOf(db: Db, followId: number): Promise<{ url: string; formerUrl: string }[]> {
  return db
    .selectFrom("formerFeeds")
    .innerJoin("feeds as former", "former.id", "formerFeeds.feedId")
    .innerJoin("follows", "follows.id", "formerFeeds.followId")
    .innerJoin("feeds", "feeds.id", "follows.feedId")
    .select(["feeds.url", "former.url as formerUrl"])
    .where("followId", "=", followId)
    .execute();
}

export function articleOfLink(link: string): Article {
  const unknown = { entryId: null, title: null, summary: null, author: null, image: null, audioUrl: null };
  return {
    ...unknown,
    videoUrl: null,
    published: null,
    source: new URL(link).hostname.replace(/^www\./, ""),
    link,
    html: "",
    base: link,
    secrets: null,
  };
}
