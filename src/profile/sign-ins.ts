import { randomBytes } from "node:crypto";
import type { SignInsTable } from "../store/tables/profile.ts";
import type { Db } from "../store/tables.ts";
import { hashOf } from "../text/hash.ts";
import { DAY, MINUTE } from "../time.ts";

type Kind = SignInsTable["kind"];

export const LINK_MINUTES = 10;
export const SIGN_IN_DAYS = 30;
const LIFETIME_MS: Record<Kind, number> = { link: LINK_MINUTES * MINUTE, browser: SIGN_IN_DAYS * DAY };

/** 160 bits, in characters that no chat or mail program takes for markup or for the end of a link. */
export function newToken(): string {
  return randomBytes(20).toString("hex");
}

/** `publicUrl` may have a path of its own, with or without a final slash. */
export function readerUrl(publicUrl: string, path: string): string {
  const { origin, pathname } = new URL(publicUrl);
  return origin + pathname.replace(/\/+$/, "") + path;
}

async function issueToken(db: Db, personId: number, kind: Kind, now: number): Promise<string> {
  const token = newToken();
  await db
    .insertInto("signIns")
    .values({ hash: hashOf(token), personId, kind, expiresAt: now + LIFETIME_MS[kind] })
    .execute();
  return token;
}

export async function createSignInLink(db: Db, personId: number, publicUrl: string, now: number): Promise<string> {
  return readerUrl(publicUrl, `/sign-in/${await issueToken(db, personId, "link", now)}`);
}

/** Whose token this is, while it is good. Asking does not use a link up. */
export async function findTokenOwner(db: Db, kind: Kind, token: string, now: number): Promise<number | null> {
  const signIn = await db
    .selectFrom("signIns")
    .select("personId")
    .where("hash", "=", hashOf(token))
    .where("kind", "=", kind)
    .where("expiresAt", ">", now)
    .executeTakeFirst();
  return signIn?.personId ?? null;
}

/** Uses a link up, and gives the token for a browser to keep. */
export async function redeemLink(db: Db, token: string, now: number): Promise<string | null> {
  const link = await db
    .deleteFrom("signIns")
    .where("hash", "=", hashOf(token))
    .where("kind", "=", "link")
    .where("expiresAt", ">", now)
    .returning("personId")
    .executeTakeFirst();
  return link ? issueToken(db, link.personId, "browser", now) : null;
}

export async function signOut(db: Db, token: string): Promise<void> {
  await db.deleteFrom("signIns").where("hash", "=", hashOf(token)).execute();
}

/** Unused links end too. */
export async function signOutEverywhere(db: Db, personId: number): Promise<void> {
  await db.deleteFrom("signIns").where("personId", "=", personId).execute();
}

export async function pruneSignIns(db: Db, now: number): Promise<void> {
  await db.deleteFrom("signIns").where("expiresAt", "<=", now).execute();
}
