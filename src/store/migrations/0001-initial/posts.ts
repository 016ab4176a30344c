import { sql } from "kysely";
import type { Engine } from "../../store.ts";
import { type AnySchema, partOf, pointsAt, required, tableWithId, zero } from "../columns.ts";

export async function createPostTables(db: AnySchema, engine: Engine): Promise<void> {
  await tableWithId(db, engine, "channels")
    .addColumn("platform", "text", required)
    .addColumn("server", "text", required)
    .addColumn("ref", "text", required)
    .addColumn("state", "text", (column) => column.notNull().defaultTo("open"))
    .addColumn("reason", "text")
    .addColumn("stateSince", "bigint")
    .addColumn("told", "integer", zero)
    .addColumn("readyAt", "bigint", zero)
    .addColumn("failures", "integer", zero)
    .addColumn("lastMessageId", "text")
    .addUniqueConstraint("channels_address", ["platform", "server", "ref"])
    .execute();
  await sql`create index channels_by_state on channels (state)`.execute(db);

  await tableWithId(db, engine, "follows")
    .addColumn("channelId", "bigint", partOf("channels"))
    .addColumn("feedId", "bigint", partOf("feeds"))
    .addColumn("options", "text", required)
    .addColumn("paused", "integer", zero)
    .addColumn("activeSince", "bigint", required)
    .addColumn("madeBy", "text")
    .addColumn("lastPostAt", "bigint")
    .addUniqueConstraint("follows_once", ["channelId", "feedId"])
    .execute();
  await sql`create index follows_of_feed on follows ("feedId")`.execute(db);
  await sql`create index follows_of_person on follows ("madeBy") where "madeBy" is not null`.execute(db);

  await tableWithId(db, engine, "posts")
    .addColumn("channelId", "bigint", partOf("channels"))
    .addColumn("followId", "bigint", pointsAt("follows"))
    .addColumn("entryId", "bigint", (column) => column.references("entries.id").onDelete("cascade"))
    .addColumn("kind", "text", required)
    .addColumn("state", "text", (column) => column.notNull().defaultTo("queued"))
    .addColumn("dueAt", "bigint")
    .addColumn("ping", "integer", zero)
    .addColumn("article", "text")
    .addColumn("lead", "text")
    .addColumn("firstId", "bigint")
    .addColumn("list", "text")
    .addColumn("outgoing", "text")
    .addColumn("attempts", "integer", zero)
    .addColumn("refusals", "integer", zero)
    .addColumn("reason", "text")
    .addColumn("messageId", "text")
    .addColumn("queuedAt", "bigint", required)
    .addColumn("sentAt", "bigint")
    .execute();
  await sql`create unique index posts_once on posts ("entryId", "channelId") where kind = 'auto'`.execute(db);
  await sql`create index posts_of_entry on posts ("entryId")`.execute(db);
  await sql`create index posts_of_follow on posts ("followId", state)`.execute(db);
  await sql`create index posts_of_message on posts ("channelId", "messageId")`.execute(db);
  await sql`create index posts_waiting on posts ("channelId", "dueAt") where "dueAt" is not null`.execute(db);
  await sql`create index posts_of_article on posts (article, "channelId") where article is not null`.execute(db);

  await db.schema
    .createTable("chores")
    .addColumn("postId", "bigint", partOf("posts"))
    .addColumn("kind", "text", required)
    .addColumn("dueAt", "bigint", required)
    .addColumn("attempts", "integer", zero)
    .addPrimaryKeyConstraint("chores_once", ["postId", "kind"])
    .execute();

  await db.schema
    .createTable("memos")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("owner", "text", required)
    .addColumn("json", "text", required)
    .addColumn("expiresAt", "bigint", required)
    .execute();
}
