import { randomInt } from "node:crypto";
import { type Account, accountKey } from "../chat/refs.ts";
import { accountsOf, ensurePerson, withPersonLock } from "../people/people.ts";
import type { Store } from "../store/store.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { MINUTE } from "../time.ts";
import { mergePeople } from "./merge.ts";
import { hashOfCode, storeCode } from "./one-time-codes.ts";

/** Without the letters and digits that look alike. Ten of them make 49 bits. */
const ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ";
const TRIES = 5;
const TRIES_PERIOD_MS = 10 * MINUTE;

export type LinkResult =
  { kind: "linked"; personId: number } | { kind: "wait"; until: number } | { kind: "own" | "taken" | "wrong" };

export function createLinkCode(store: Store, personId: number, now: number): Promise<string> {
  return withPersonLock(store, personId, async (db) => {
    const half = (): string => Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
    const code = `${half()}-${half()}`;
    await storeCode(db, personId, { kind: "link", code }, now);
    return code;
  });
}

/** Joins the account's library with that of whoever made the code, and uses the code up. */
export function redeemLinkCode(store: Store, account: Account, typed: string, now: number): Promise<LinkResult> {
  return store.write(async (db) => {
    const key = `link:${accountKey(account)}`;
    const slot = await consumeRateLimit(db, key, TRIES, TRIES_PERIOD_MS, now);
    if (!slot.granted) return { kind: "wait", until: slot.retryAt };

    const hash = hashOfCode(typed);
    const code = await db
      .selectFrom("codes")
      .select("personId")
      .where("kind", "=", "link")
      .where("hash", "=", hash)
      .where("expiresAt", ">", now)
      .executeTakeFirst();
    if (!code) return { kind: "wrong" };
    const personId = await ensurePerson(db, account, now);
    if (personId === code.personId) return { kind: "own" };
    // A person has at most one account on Discord and one in each Slack workspace. Linking cannot be undone, so a
    // member who tricked another into entering a code would otherwise see their library for ever.
    const accounts = [...(await accountsOf(db, personId)), ...(await accountsOf(db, code.personId))];
    const workspaces = new Set(accounts.map(({ platform, server }) => `${platform}:${server}`));
    if (workspaces.size < accounts.length) return { kind: "taken" };
    const used = await db.deleteFrom("codes").where("hash", "=", hash).returning("kind").executeTakeFirst();
    if (!used) return { kind: "wrong" };
    return { kind: "linked", personId: await mergePeople(db, store.engine, [personId, code.personId], now) };
  });
}
