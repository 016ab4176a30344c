import type { BodiesTable, EntriesTable } from "../../store/tables/feeds.ts";
import type { Db } from "../../store/tables.ts";

type Shown = "source" | "title" | "link" | "summary" | "author" | "image" | "audioUrl" | "videoUrl" | "published";

/** Stores an entry that belongs to no feed, and returns its id. A shared link needs one, as every post has an entry. */
export async function addDetachedEntry(
  db: Db,
  article: Pick<EntriesTable, Shown> & Pick<BodiesTable, "html" | "base">,
  now: number,
): Promise<number> {
  const { source, title, link, summary, author, image, audioUrl, videoUrl, published, html, base } = article;
  const { id: entryId } = await db
    .insertInto("entries")
    .values({ source, title, link, summary, author, image, audioUrl, videoUrl, published, seenAt: now, sortAt: now })
    .returning("id")
    .executeTakeFirstOrThrow();
  await db.insertInto("bodies").values({ entryId, html, base, storedAt: now }).execute();
  return entryId;
}
