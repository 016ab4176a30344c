import { sql } from "kysely";
import type { Engine } from "../store.ts";
import { type AnySchema, partOf, required, zero } from "./columns.ts";

export async function storageLimits(db: AnySchema, engine: Engine): Promise<void> {
  const [feeds, follows] = [db.schema.alterTable("feeds"), db.schema.alterTable("follows")];
  await feeds.addColumn("storedBytes", "bigint", zero).execute();
  await feeds.addColumn("trimmedBytes", "bigint", zero).execute();
  await feeds.addColumn("trimmedAt", "bigint").execute();
  await feeds.addColumn("trimmedFor", "text").execute();
  await feeds.addColumn("hasSkipped", "integer", zero).execute();
  await follows.addColumn("burstUntil", "bigint", zero).execute();
  await follows.addColumn("leftOut", "bigint", zero).execute();
  await follows.addColumn("leftOutAt", "bigint").execute();
  await follows.addColumn("leftOutToldAt", "bigint").execute();
  await db.schema
    .createTable("skipped")
    .addColumn("feedId", engine === "sqlite" ? "integer" : "bigint", (column) => partOf("feeds")(column).primaryKey())
    .addColumn("keys", "text", required)
    .execute();

  // With these, each part of `frontOfQueue` is read in the order of an index. SQLite's indexes end in the id anyway.
  await sql`create index posts_sending on posts ("channelId") where state = 'sending'`.execute(db);
  await sql`create index posts_scheduled on posts ("channelId", "dueAt", "followId", id) where "dueAt" > 0`.execute(db);
  if (engine === "postgres") {
    await sql`drop index posts_waiting`.execute(db);
    await sql`create index posts_waiting on posts ("channelId", "dueAt", id) where "dueAt" is not null`.execute(db);
  }

  // As `measureFeeds` in feeds/storage/size.ts counts. A migration imports nothing that may change after its release.
  const texts = ["entries.title", "link", "summary", "author", "image", "audioUrl", "categories", "html", "base"];
  const lengths = texts.map((column) => sql`coalesce(octet_length(${sql.ref(column)}), 0)`);
  await sql`update feeds set "storedBytes" = (
    select coalesce(sum(400 + ${sql.join(lengths, sql` + `)}
      + 250 * (select count(*) from posts where posts."entryId" = entries.id)), 0)
    from entries left join bodies on bodies."entryId" = entries.id where entries."feedId" = feeds.id)`.execute(db);
}
