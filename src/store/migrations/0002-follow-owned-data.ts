import { sql } from "kysely";
import type { AnySchema } from "./columns.ts";

/** `DUE_WHEN_RESUMED` in posts/transitions.ts. A migration imports nothing that may change after its release. */
const DUE_WHEN_RESUMED = 8_640_000_000_000_000;

export async function followOwnedData(db: AnySchema): Promise<void> {
  await moveImportedTitles(db);

  // An Undo that was offered just before the upgrade still needs the feed's entries.
  await db.schema.alterTable("feeds").addColumn("unfollowedAt", "bigint").execute();
  await sql`update feeds set "unfollowedAt" = ${Date.now()}
    where not exists (select 1 from follows where follows."feedId" = feeds.id)`.execute(db);

  // Release 0.1.0 left the posts of a follow due when HTTP 410 paused it, or when it was paused during a failed send.
  await sql`update posts set "dueAt" = ${sql.lit(DUE_WHEN_RESUMED)}
    where "dueAt" is not null and state = 'queued' and kind = 'auto'
      and "followId" in (select id from follows where paused = 1)`.execute(db);
}

/**
 * Release 0.1.0 kept the title from an OPML file in `feeds.title`, where every server saw it. Such a title cannot be told
 * from the feed's own once the feed has been read. So the server of the feed's oldest follow, which is the one that
 * would have imported it, keeps a copy; the feed's next document then replaces or clears `feeds.title`.
 */
async function moveImportedTitles(db: AnySchema): Promise<void> {
  await db.schema.alterTable("follows").addColumn("importedTitle", "text").execute();
  await sql`update follows set "importedTitle" = (select title from feeds where feeds.id = follows."feedId")
    where exists (
      select 1 from follows oldest
      join channels theirs on theirs.id = oldest."channelId"
      join channels own on own.id = follows."channelId"
      where oldest.id = (select min(id) from follows earlier where earlier."feedId" = follows."feedId")
        and (own.id = theirs.id or (own.platform = theirs.platform and own.server = theirs.server and own.server <> ''))
    )`.execute(db);
  await sql`update feeds set title = null where revision = 0`.execute(db);
}
