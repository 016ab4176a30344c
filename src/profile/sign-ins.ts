import type { Caller } from "../chat/bot.ts";
import { ensurePerson } from "../people/people.ts";
import { recordServer } from "../people/servers.ts";
import type { Store } from "../store/store.ts";
import type { SignInsTable } from "../store/tables/profile.ts";
import type { Db } from "../store/tables.ts";
import { hashOf } from "../text/hash.ts";
import { newToken } from "../text/token.ts";
import { DAY, MINUTE } from "../time.ts";

type Kind = SignInsTable["kind"];

export const LINK_MINUTES = 10;
export const SIGN_IN_DAYS = 30;
/** For one person, of each kind. A new token takes the place of the oldest. */
export const MAX_TOKENS = 100;
const LIFETIME_MS: Record<Kind, number> = { link: LINK_MINUTES * MINUTE, browser: SIGN_IN_DAYS * DAY };

/** `publicUrl` may have a path of its own, with or without a final slash. */
export function readerUrl(publicUrl: string, path: string): string {
  const { origin, pathname } = new URL(publicUrl);
  return origin + pathname.replace(/\/+$/, "") + path;
}

async function issueToken(
  db: Db,
  personId: number,
  kind: Kind,
  now: number,
  lifetimeMs = LIFETIME_MS[kind],
): Promise<string> {
  const token = newToken();
  await db
    .insertInto("signIns")
    .values({ hash: hashOf(token), personId, kind, expiresAt: now + lifetimeMs })
    .execute();
  const own = db.selectFrom("signIns").where("personId", "=", personId).where("kind", "=", kind);
  const oldestKept = own
    .select("expiresAt")
    .orderBy("expiresAt", "desc")
    .limit(1)
    .offset(MAX_TOKENS - 1);
  await db
    .deleteFrom("signIns")
    .where("personId", "=", personId)
    .where("kind", "=", kind)
    .where("expiresAt", "<", oldestKept)
    .execute();
  return token;
}

export async function createSignInLink(
  db: Db,
  personId: number,
  publicUrl: string,
  now: number,
  lifetimeMs?: number,
): Promise<string> {
  return readerUrl(publicUrl, `/sign-in/${await issueToken(db, personId, "link", now, lifetimeMs)}`);
}

/** The id of the person whose token this is, unless it has expired. Does not use a link up. */
export async function findTokenOwner(db: Db, kind: Kind, token: string, now: number): Promise<number | null> {
  const row = await db
    .selectFrom("signIns")
    .select("personId")
    .where("hash", "=", hashOf(token))
    .where("kind", "=", kind)
    .where("expiresAt", ">", now)
    .executeTakeFirst();
  return row?.personId ?? null;
}

/** The link that `/feedkeep reader` answers with. The server is recorded, for `candidateServers`. */
export function createSignInLinkInChat(
  store: Store,
  { account, channel }: Pick<Caller, "account" | "channel">,
  publicUrl: string,
  now: number,
): Promise<string> {
  return store.write(async (db) => {
    const personId = await ensurePerson(db, account, now);
    await recordServer(db, personId, channel);
    return createSignInLink(db, personId, publicUrl, now);
  });
}

/**
 * Trades a link's token for a session token, and ends the session that the browser had before. Null, with nothing
 * changed, when the link is used or expired.
 */
export function signIn(
  store: Store,
  linkToken: string,
  now: number,
  formerSession?: string | null,
): Promise<string | null> {
  return store.write(async (db) => {
    const link = await db
      .deleteFrom("signIns")
      .where("hash", "=", hashOf(linkToken))
      .where("kind", "=", "link")
      .where("expiresAt", ">", now)
      .returning("personId")
      .executeTakeFirst();
    return link ? startSession(db, link.personId, now, formerSession) : null;
  });
}

/** Returns the token for a browser's cookie, and ends the session that the browser had before. */
export async function startSession(
  db: Db,
  personId: number,
  now: number,
  formerSession?: string | null,
): Promise<string> {
  if (formerSession) await deleteToken(db, formerSession);
  return issueToken(db, personId, "browser", now);
}

export function signOut(store: Store, session: string): Promise<void> {
  return store.write((db) => deleteToken(db, session));
}

/** Ends all of a person's sessions, and their unused links too. */
export async function signOutEverywhere(store: Store, personId: number): Promise<void> {
  await store.write((db) => db.deleteFrom("signIns").where("personId", "=", personId).execute());
}

async function deleteToken(db: Db, token: string): Promise<void> {
  await db.deleteFrom("signIns").where("hash", "=", hashOf(token)).execute();
}

export async function reassignSignIns(db: Db, fromPersonId: number, toPersonId: number): Promise<void> {
  await db.updateTable("signIns").set({ personId: toPersonId }).where("personId", "=", fromPersonId).execute();
}

export async function pruneSignIns(db: Db, now: number): Promise<void> {
  await db.deleteFrom("signIns").where("expiresAt", "<=", now).execute();
}
