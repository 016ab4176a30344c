import { randomInt } from "node:crypto";
import { type Account, accountKey } from "../chat/refs.ts";
import { chatAccountsOf, ensurePerson, ownChannel, withPersonLock } from "../people/people.ts";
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
  | { kind: "linked"; personId: number }
  /** The code is right and stays unused. `accounts` are the chat accounts of whoever made it. */
  | { kind: "unconfirmed"; accounts: Account[] }
  | { kind: "wait"; until: number }
  | { kind: "own" | "taken" | "no-chat" | "wrong" };

/** Who enters a code: an account in chat, or a person who is signed in to the reader. */
type Redeemer = Account | { personId: number };

export function createLinkCode(store: Store, personId: number, now: number): Promise<string> {
  return withPersonLock(store, personId, async (db) => {
    const half = (): string => Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
    const code = `${half()}-${half()}`;
    await storeCode(db, personId, { kind: "link", code }, now);
    return code;
  });
}

/**
 * Joins the redeemer's library with that of whoever made the code, and uses the code up. A link to or from the reader
 * must be `confirmed`: anyone can have a library there, and a member who entered a stranger's code would give that
 * stranger their saves and the feeds of their channels.
 */
export function redeemLinkCode(
  store: Store,
  by: Redeemer,
  typed: string,
  now: number,
  confirmed = false,
): Promise<LinkResult> {
  const inReader = "personId" in by;
  return store.write(async (db) => {
    const key = `link:${accountKey(inReader ? ownChannel(by.personId) : by)}`;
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
    const personId = inReader ? by.personId : await ensurePerson(db, by, now);
    if (personId === code.personId) return { kind: "own" };
    const makers = await chatAccountsOf(db, code.personId);
    if (inReader && makers.length === 0) return { kind: "no-chat" };
    // A person has at most one account on Discord and one in each Slack workspace. Linking cannot be undone, so a
    // member who tricked another into entering a code would otherwise see their library for ever.
    const accounts = [...(await chatAccountsOf(db, personId)), ...makers];
    const workspaces = new Set(accounts.map(({ platform, server }) => `${platform}:${server}`));
    if (workspaces.size < accounts.length) return { kind: "taken" };
    if (!confirmed && (inReader || makers.length === 0)) return { kind: "unconfirmed", accounts: makers };
    const used = await db.deleteFrom("codes").where("hash", "=", hash).returning("kind").executeTakeFirst();
    if (!used) return { kind: "wrong" };
    return { kind: "linked", personId: await mergePeople(db, store.engine, [personId, code.personId], now) };
  });
}
