import { sql } from "kysely";
import type { Engine } from "../../store.ts";
import { type AnySchema, partOf, pointsAt, required, tableWithId, zero } from "../columns.ts";

export async function createLibraryTables(db: AnySchema, engine: Engine): Promise<void> {
  await createPeople(db, engine);
  await createSaves(db, engine);
  await createSearchIndex(db, engine);
}

async function createPeople(db: AnySchema, engine: Engine): Promise<void> {
  await tableWithId(db, engine, "people")
    .addColumn("createdAt", "bigint", required)
    .addColumn("email", "text")
    .addColumn("weeklyAt", "bigint")
    .execute();
  await sql`create index people_weekly on people ("weeklyAt") where "weeklyAt" is not null`.execute(db);

  await db.schema
    .createTable("accounts")
    .addColumn("platform", "text", required)
    .addColumn("server", "text", required)
    .addColumn("ref", "text", required)
    .addColumn("personId", "bigint", partOf("people"))
    .addPrimaryKeyConstraint("accounts_address", ["platform", "server", "ref"])
    .execute();
  await sql`create index accounts_of_person on accounts ("personId")`.execute(db);

  await db.schema
    .createTable("codes")
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("kind", "text", required)
    .addColumn("hash", "text", required)
    .addColumn("address", "text")
    .addColumn("tries", "integer", zero)
    .addColumn("expiresAt", "bigint", required)
    .addPrimaryKeyConstraint("codes_once", ["personId", "kind"])
    .execute();

  await tableWithId(db, engine, "mails")
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("messageId", "text", required)
    .addColumn("about", "text", required)
    .addColumn("dueAt", "bigint")
    .addColumn("attempts", "integer", zero)
    .addColumn("queuedAt", "bigint", required)
    .addColumn("letter", "text")
    .execute();
  await sql`create index mails_of_person on mails ("personId", about)`.execute(db);
  await sql`create index mails_due on mails ("dueAt") where "dueAt" is not null`.execute(db);
}

async function createSaves(db: AnySchema, engine: Engine): Promise<void> {
  await tableWithId(db, engine, "saves")
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("entryId", "bigint", pointsAt("entries"))
    .addColumn("linkHash", "text")
    .addColumn("bare", "integer", zero)
    .addColumn("source", "text", required)
    .addColumn("title", "text")
    .addColumn("link", "text")
    .addColumn("summary", "text")
    .addColumn("author", "text")
    .addColumn("image", "text")
    .addColumn("audioUrl", "text")
    .addColumn("published", "bigint")
    .addColumn("savedAt", "bigint", required)
    .addColumn("unread", "integer", required)
    .addColumn("kept", "integer", required)
    .addColumn("stale", "integer", zero)
    .addColumn("fetchAt", "bigint")
    .addColumn("fetches", "integer", zero)
    .addColumn("removedAt", "bigint")
    .addColumn("removedTags", "text")
    .execute();
  await sql`create index saves_listed on saves ("personId", "removedAt", unread, id)`.execute(db);
  await sql`create index saves_of_link on saves ("linkHash", "personId")`.execute(db);
  await sql`create index saves_of_entry on saves ("entryId", "personId")`.execute(db);
  await sql`create index saves_stale on saves ("personId") where stale = 1`.execute(db);
  await sql`create index saves_to_fetch on saves ("fetchAt") where "fetchAt" is not null`.execute(db);
  await sql`create index saves_removed on saves ("removedAt") where "removedAt" is not null`.execute(db);

  await db.schema
    .createTable("texts")
    .addColumn("saveId", engine === "sqlite" ? "integer" : "bigint", (column) => partOf("saves")(column).primaryKey())
    .addColumn("base", "text")
    .addColumn("html", "text", required)
    .execute();

  await db.schema
    .createTable("tags")
    .addColumn("saveId", "bigint", partOf("saves"))
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("key", "text", required)
    .addColumn("name", "text", required)
    .addPrimaryKeyConstraint("tags_once", ["saveId", "key"])
    .execute();
  await sql`create index tags_of_person on tags ("personId", key, name)`.execute(db);

  await db.schema
    .createTable("reactions")
    .addColumn("saveId", "bigint", partOf("saves"))
    .addColumn("mark", "text", required)
    .addPrimaryKeyConstraint("reactions_once", ["saveId", "mark"])
    .execute();
  await sql`create index reactions_by_mark on reactions (mark)`.execute(db);

  await db.schema
    .createTable("pages")
    .addColumn("linkHash", "text", (column) => column.primaryKey())
    .addColumn("expiresAt", "bigint", required)
    .addColumn("page", "text", required)
    .execute();
}

/** See library/search/terms.ts for what it holds. Setting `stale` on every save rebuilds it. */
async function createSearchIndex(db: AnySchema, engine: Engine): Promise<void> {
  if (engine === "postgres") {
    await sql`create table search (
      "saveId" bigint primary key references saves (id) on delete cascade,
      "personId" bigint not null, place bigint not null, terms tsvector not null)`.execute(db);
    await sql`create index search_terms on search using gin (terms) with (gin_pending_list_limit = 256)`.execute(db);
    await sql`create index search_order on search ("personId", place)`.execute(db);
    return;
  }
  // A term has seven characters before its word, so these prefixes are a word's first one to three letters.
  await sql`create virtual table search using fts5 (terms, content = '', contentless_delete = 1, detail = none,
    prefix = '8 9 10', tokenize = "ascii tokenchars '#+.'")`.execute(db);
  await sql`create virtual table search_words using fts5vocab (search, instance)`.execute(db);
  await sql`create trigger search_follows_saves after delete on saves begin
    delete from search where rowid = old.id;
    delete from search where rowid = old.id + (1 << 40);
  end`.execute(db);
}
