import { type Generated, sql } from "kysely";
import type { PlatformName } from "../../chat/refs.ts";
import type { Engine } from "../store.ts";
import type { Flag } from "../tables.ts";
import { type AnySchema, partOf, pointsAt, required, tableWithId, zero } from "./columns.ts";

interface PeopleTable {
  id: Generated<number>;
  createdAt: number;
  /** Only ever a verified address. */
  email: string | null;
  /** When their next weekly mail is due. Null while they want none. */
  weeklyAt: number | null;
}

interface AccountsTable {
  platform: PlatformName;
  server: string;
  /** The platform's id for it. */
  ref: string;
  personId: number;
}

export interface SavesTable {
  id: Generated<number>;
  personId: number;
  entryId: number | null;
  /** A hash of the link without its tracking, by which the same article is found again. */
  linkHash: string | null;
  /** Whether it began as a bare link, so that its title is the page's and no feed's. */
  bare: Generated<Flag>;
  /** The feed's name, or the site's. */
  source: string;
  title: string | null;
  link: string | null;
  summary: string | null;
  author: string | null;
  image: string | null;
  audioUrl: string | null;
  published: number | null;
  savedAt: number;
  unread: Flag;
  /** 0 while only reactions hold it. */
  kept: Flag;
  /** Whether the search index has yet to learn of a change. */
  stale: Generated<Flag>;
  /** When to fetch its page. Null when there is no need, or no more hope. */
  fetchAt: number | null;
  fetches: Generated<number>;
  /** Set while its removal can be undone. */
  removedAt: number | null;
  /** A JSON array of the tags that it had then. */
  removedTags: string | null;
}

interface CodesTable {
  personId: number;
  kind: "email" | "link";
  hash: string;
  /** The address that an `email` code went to. */
  address: string | null;
  tries: Generated<number>;
  expiresAt: number;
}

interface MailsTable {
  id: Generated<number>;
  personId: number;
  /** Unique in the world, and the same for every attempt. */
  messageId: string;
  /** A hash of what was asked for, so that asking twice sends once. */
  about: string;
  /** JSON of `Letter`. Null once it has left the queue, as is `dueAt`. */
  letter: string | null;
  dueAt: number | null;
  attempts: Generated<number>;
  queuedAt: number;
}

export interface LibraryTables {
  people: PeopleTable;
  accounts: AccountsTable;
  saves: SavesTable;
  /** A save's own copy of its article. It is sanitised when shown. */
  texts: { saveId: number; base: string | null; html: string };
  /** `key` is a short hash of the name, which fits into a button's id. */
  tags: { saveId: number; personId: number; key: string; name: string };
  /** `mark` names the post, the account and the emoji. */
  reactions: { saveId: number; mark: string };
  /** Articles lately read from their pages, for whoever asks next. `page` is JSON. */
  pages: { linkHash: string; page: string; expiresAt: number };
  codes: CodesTable;
  mails: MailsTable;
}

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
