// How much of the database a feed takes. Each check adds what it wrote to `feeds.storedBytes` and subtracts nothing,
// so that column may be too high until `measureFeeds` counts again.
import { type RawBuilder, sql } from "kysely";
import type { Entry } from "../../sources/feed.ts";
import type { Db } from "../../store/tables.ts";

export const MB = 1_000_000;
/** An entry's numbers, identity, seen keys and indexes. */
const ENTRY_BYTES = 400;
/** A post's row and indexes. */
export const POST_BYTES = 250;

export function sizeOfEntry(entry: Entry): number {
  const { title, link, summary, author, image, audio, categories, html, base, commentsUrl, articleUrl } = entry;
  const texts = [
    title,
    link,
    summary,
    author,
    image,
    entry.pictures && JSON.stringify(entry.pictures),
    audio?.url,
    entry.videoUrl,
    html && base,
    commentsUrl,
    articleUrl,
    ...categories,
  ];
  // Each call of `byteLength` costs more than joining the short texts does.
  return ENTRY_BYTES + Buffer.byteLength(texts.join("")) + Buffer.byteLength(html);
}

/** The bytes in these text columns of a row. */
export function lengthOf(...columns: string[]): RawBuilder<number> {
  const lengths = columns.map((column) => sql`coalesce(octet_length(${sql.ref(column)}), 0)`);
  return sql<number>`(${sql.join(lengths, sql` + `)})`;
}

export const BODY_SIZE = lengthOf("html", "base");
export const ENTRY_SIZE = sql<number>`(${sql.lit(ENTRY_BYTES)}
  + ${lengthOf("entries.title", "link", "summary", "author", "image", "pictures", "pagePictures", "audioUrl", "videoUrl", "categories", "commentsUrl", "articleUrl")})`;

/** Counts `storedBytes` anew for the feeds with ids from `from` to `to`. */
export async function measureFeeds(db: Db, from: number, to = from): Promise<void> {
  await sql`update feeds set "storedBytes" = ${lengthOf("url", "title", "site", "etag", "lastModified", "error")}
    + coalesce((select octet_length(keys) from skipped where skipped."feedId" = feeds.id), 0)
    + (select coalesce(sum(${ENTRY_SIZE} + ${BODY_SIZE}
        + ${sql.lit(POST_BYTES)} * (select count(*) from posts where posts."entryId" = entries.id)), 0)
      from entries left join bodies on bodies."entryId" = entries.id where entries."feedId" = feeds.id)
    where id between ${from} and ${to}`.execute(db);
}
