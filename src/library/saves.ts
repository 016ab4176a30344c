import type { Selectable } from "kysely";
import { type Article, type ArticleMeta, META_COLUMNS } from "../articles/article.ts";
import { isTeaser } from "../articles/teaser.ts";
import type { Store } from "../store/store.ts";
import type { SavesTable } from "../store/tables/library.ts";
import type { Db } from "../store/tables.ts";
import { linkHashOf } from "../text/hash.ts";
import { mergeSecrets } from "../text/url/feed-secrets.ts";
import { changeLibrary, type Library } from "./library.ts";
import { exceededLimit, LibraryFullError, type LibraryLimits, type SaveServices } from "./quota.ts";
import { reindex } from "./search/reindex.ts";
import { formatSecrets, parseSecrets } from "./secrets.ts";
import { tagsOf } from "./tags/lists.ts";

export interface Save extends ArticleMeta {
  id: number;
  savedAt: number;
  unread: boolean;
  tags: string[];
  /** Whether its page is still to be fetched. */
  fetching: boolean;
}

export type SaveRow = Selectable<SavesTable>;

/**
 * How a save was made: by a button (`choice`); by a reaction, in which case it is deleted with that reaction; or from a
 * bare link, whose title is unknown until its page is fetched.
 */
export type SavedBy = "choice" | "reaction" | "link";

type SaveIdentity = Pick<SaveRow, "entryId" | "linkHash" | "bare" | "title" | "published">;

function identityOf({ entryId, link, title, published }: ArticleMeta, by: SavedBy): SaveIdentity {
  return { entryId, linkHash: link && linkHashOf(link), bare: by === "link" ? 1 : 0, title, published };
}

/**
 * The person's save of the same article. Equal links are not enough, because some feeds give every entry the same link:
 * title and date must match too, unless either save is a bare link.
 */
export async function findDuplicate(db: Db, personId: number, identity: SaveIdentity): Promise<SaveRow | undefined> {
  const saves = db.selectFrom("saves").selectAll().where("personId", "=", personId).where("removedAt", "is", null);
  const ofEntry = identity.entryId && (await saves.where("entryId", "=", identity.entryId).executeTakeFirst());
  if (ofEntry) return ofEntry;
  const ofLink = identity.linkHash ? await saves.where("linkHash", "=", identity.linkHash).execute() : [];
  return ofLink.find(
    (save) => save.bare || identity.bare || (save.title === identity.title && save.published === identity.published),
  );
}

export async function findSaveOf(db: Db, personId: number, meta: ArticleMeta): Promise<Save | null> {
  const duplicate = await findDuplicate(db, personId, identityOf(meta, "choice"));
  return duplicate ? getSave(db, personId, duplicate.id) : null;
}

/** Saves each article that the person has no save of. `added` is false for the others. */
export function saveArticles(
  { store, settings }: SaveServices,
  personId: number,
  articles: readonly Article[],
  by: SavedBy,
  now: number,
): Promise<{ id: number; added: boolean }[]> {
  return changeLibrary(store, personId, async (library) => {
    const results = [];
    for (const article of articles) results.push(await saveArticle(library, article, by, settings, now));
    return results;
  });
}

/** Saves a copy of an article inside the caller's transaction, unless the person has one. Throws `LibraryFullError`. */
export async function saveArticle(
  library: Library,
  article: Article,
  by: SavedBy,
  limits: LibraryLimits,
  now: number,
): Promise<{ id: number; added: boolean }> {
  const { db, personId } = library;
  const identity = identityOf(article, by);
  const kept = by === "reaction" ? 0 : 1;
  const duplicate = await findDuplicate(db, personId, identity);
  const isNews = !duplicate || (!identity.bare && duplicate.bare === 1);
  const exceeded = isNews && (await exceededLimit(library, { saves: duplicate ? 0 : 1, html: article.html }, limits));
  if (exceeded && !duplicate) throw new LibraryFullError(limits, exceeded);
  if (duplicate && (exceeded || !isNews)) {
    if (kept > duplicate.kept) await db.updateTable("saves").set({ kept }).where("id", "=", duplicate.id).execute();
    return { id: duplicate.id, added: false };
  }

  const { source, link, summary, author, image, audioUrl, videoUrl } = article;
  const fetchAt = isTeaser(article) ? now : null;
  const secrets = formatSecrets(mergeSecrets(parseSecrets(duplicate?.secrets), article.secrets));
  const copy = { ...identity, source, link, summary, author, image, audioUrl, videoUrl, fetchAt, secrets };
  // What a feed says of an article replaces the guesses made for a bare link.
  const { id } = await (duplicate
    ? db.updateTable("saves").set(copy).where("id", "=", duplicate.id).returning("id")
    : db
        .insertInto("saves")
        .values({ ...copy, personId, savedAt: now, unread: 1, kept })
        .returning("id")
  ).executeTakeFirstOrThrow();
  if (!duplicate || fetchAt === null) await storeText(db, id, article);
  await reindex(library, [id]);
  return { id, added: !duplicate };
}

export async function storeText(db: Db, saveId: number, { html, base }: Pick<Article, "html" | "base">): Promise<void> {
  await db
    .insertInto("texts")
    .values({ saveId, html, base })
    .onConflict((conflict) => conflict.column("saveId").doUpdateSet({ html, base }))
    .execute();
  await db
    .updateTable("saves")
    .set({ bytes: Buffer.byteLength(html) })
    .where("id", "=", saveId)
    .execute();
}

/** In the order asked for, leaving out what is removed or someone else's. */
export async function getSaves(db: Db, personId: number, ids: readonly number[]): Promise<Save[]> {
  if (ids.length === 0) return [];
  const rows = await db
    .selectFrom("saves")
    .select([...META_COLUMNS, "id", "personId", "entryId", "source", "savedAt", "unread", "removedAt", "fetchAt"])
    .where("id", "in", ids)
    .execute();
  const tags = await tagsOf(db, ids);
  return rows
    .flatMap(({ personId: owner, removedAt, unread, fetchAt, ...row }) =>
      owner === personId && removedAt === null
        ? [{ ...row, unread: unread === 1, fetching: fetchAt !== null, tags: tags.get(row.id) ?? [] }]
        : [],
    )
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

export async function getSave(db: Db, personId: number, id: number): Promise<Save | null> {
  return (await getSaves(db, personId, [id]))[0] ?? null;
}

export async function withText(db: Db, save: Save): Promise<Save & Article> {
  const row = await db
    .selectFrom("saves")
    .leftJoin("texts", "texts.saveId", "saves.id")
    .select(["html", "base", "secrets"])
    .where("id", "=", save.id)
    .executeTakeFirst();
  // If the save was deleted meanwhile, its secrets are unknown, which is not the same as having none.
  return { ...save, html: row?.html ?? "", base: row?.base ?? null, secrets: row ? parseSecrets(row.secrets) : [] };
}

export function markRead(store: Store, personId: number, id: number, read: boolean): Promise<void> {
  return changeLibrary(store, personId, async (library) => {
    const { db } = library;
    if (!(await getSave(db, personId, id))) return;
    await db
      .updateTable("saves")
      .set({ unread: read ? 0 : 1 })
      .where("id", "=", id)
      .execute();
    await reindex(library, [id]);
  });
}
