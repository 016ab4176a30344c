import { sql } from "kysely";
import { feedSecrets } from "../../text/url/feed-secrets.ts";
import type { AnySchema } from "./columns.ts";

const BATCH = 1000;

interface SaveOfFeed {
  id: number;
  link: string | null;
  url: string;
  formerUrl: string | null;
}

/**
 * Earlier formats found a private feed's keys through `saves.entryId`, which pruning clears. This copies them into
 * `saves.secrets`. It uses the current `feedSecrets` on purpose: a later release may recognise more keys.
 */
export async function keepFeedSecrets(db: AnySchema): Promise<void> {
  await db.schema.alterTable("saves").addColumn("secrets", "text").execute();

  // Nothing is known of the feed of a save whose entry was pruned or was a shared copy. And where accounts were
  // linked, a save may hold the text of a duplicate from another feed.
  await sql`update saves set secrets = '[]'
    where (bare = 0 and not exists (select 1 from entries where entries.id = saves."entryId" and "feedId" is not null))
      or "personId" in (select "personId" from accounts group by "personId" having count(*) > 1)`.execute(db);

  for (let after: number | undefined = 0; after !== undefined; ) {
    const { rows }: { rows: SaveOfFeed[] } = await sql<SaveOfFeed>`
      select saves.id, saves.link, feeds.url, feeds."formerUrl" from saves
      join entries on entries.id = saves."entryId" join feeds on feeds.id = entries."feedId"
      where saves.id > ${after} order by saves.id limit ${BATCH}`.execute(db);
    for (const save of rows) {
      const secrets = feedSecrets(save, save.link);
      if (secrets) await sql`update saves set secrets = ${JSON.stringify(secrets)} where id = ${save.id}`.execute(db);
    }
    after = rows.at(-1)?.id;
  }
}
