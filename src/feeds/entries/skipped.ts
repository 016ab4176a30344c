// A skipped entry is one that a feed listed and that is not stored, because of a limit. It is remembered by two short
// hashes, its skip keys, so that it is not taken for a new entry later. All of a feed's are in one row of `skipped`.
import { hash } from "node:crypto";
import type { Db } from "../../store/tables.ts";
import { type Identity, serializeIdentity, textKeyOf } from "./identity.ts";

const KEY_LENGTH = 8;
/** Enough for all entries of the longest document that is read. The oldest keys are forgotten first. */
const MAX_KEYS = 500_000;

const digest = (text: string): string => hash("sha1", text, "base64url").slice(0, KEY_LENGTH);

/** The skip key that survives a change of guid. Keys are stored, so the way they are made must not change. */
export function contentSkipKeyOf(identity: Identity): string {
  const text = textKeyOf(identity);
  const published = identity.dateIsPublished ? identity.date : 0;
  return digest(text ? `${text} ${identity.link} ${published}` : serializeIdentity(identity));
}

/** The key of the content, and one that survives an edit. */
export function skipKeysOf(identity: Identity): string[] {
  const { guid, link, date, dateIsPublished } = identity;
  const content = contentSkipKeyOf(identity);
  return guid ? [content, digest(`g ${guid} ${link} ${dateIsPublished ? date : 0}`)] : [content];
}

export async function readSkipKeys(db: Db, feedId: number): Promise<Set<string>> {
  const stored = await storedKeys(db, feedId);
  const keys = new Set<string>();
  for (let at = 0; at < stored.length; at += KEY_LENGTH) keys.add(stored.slice(at, at + KEY_LENGTH));
  return keys;
}

/** The caller has locked the feed's row. Returns by how many bytes the feed's row of `skipped` has grown. */
export async function addSkipKeys(db: Db, feedId: number, added: readonly string[]): Promise<number> {
  if (added.length === 0) return 0;
  const before = await storedKeys(db, feedId);
  const keys = (added.join("") + before).slice(0, MAX_KEYS * KEY_LENGTH);
  await db
    .insertInto("skipped")
    .values({ feedId, keys })
    .onConflict((conflict) => conflict.column("feedId").doUpdateSet((row) => ({ keys: row.ref("excluded.keys") })))
    .execute();
  await db.updateTable("feeds").set({ hasSkipped: 1 }).where("id", "=", feedId).execute();
  return keys.length - before.length;
}

async function storedKeys(db: Db, feedId: number): Promise<string> {
  return (await db.selectFrom("skipped").select("keys").where("feedId", "=", feedId).executeTakeFirst())?.keys ?? "";
}
