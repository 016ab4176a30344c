import { randomInt } from "node:crypto";
import { z } from "zod";
import { type Account, formatChannel } from "../chat/refs.ts";
import { cancelMails, queueMail } from "../mail/queue.ts";
import { codeMail } from "../mail/templates.ts";
import { clearMailSettings, setEmail } from "../people/mail-settings.ts";
import { withPersonLock } from "../people/people.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { consumeRateLimits } from "../store/waits.ts";
import { hashOf } from "../text/hash.ts";
import { DAY, HOUR, MINUTE } from "../time.ts";
import { CODE_MINUTES, hashOfCode, storeCode } from "./one-time-codes.ts";

const CODE_TRIES = 5;
const CODES_PER_HOUR = 3;
/** Counted across all who ask, so that the bot cannot be used to flood a stranger's mailbox. */
const CODES_PER_ADDRESS_AND_DAY = 5;

/** Reads one e-mail address, also from the `<mailto:…|…>` link that Slack makes of it. Null for anything else. */
export function parseEmail(typed: string): string | null {
  const address = (/^<([^|>]*)(?:\|[^>]*)?>$/.exec(typed)?.[1] ?? typed).replace(/^mailto:/i, "").toLowerCase();
  return address.length <= 254 && z.email().safeParse(address).success ? address : null;
}

/** Mails a code to an address. Any address verified earlier stays in use until this one is. */
export function sendEmailCode(
  store: Store,
  personId: number,
  account: Account,
  address: string,
  now: number,
): Promise<{ kind: "sent" } | { kind: "wait"; until: number }> {
  return withPersonLock(store, personId, async (db) => {
    const mailbox = hashOf(address.replace(/\+[^@]*|\./g, ""));
    const retryAt = await consumeRateLimits(
      db,
      [
        // The limit is keyed by account, not by person, so that `/feedkeep forget` does not reset it.
        [`code:${formatChannel(account)}`, CODES_PER_HOUR, HOUR],
        [`code-to:${mailbox}`, CODES_PER_ADDRESS_AND_DAY, DAY],
      ],
      now,
    );
    if (retryAt) return { kind: "wait", until: retryAt };
    const code = String(randomInt(1_000_000)).padStart(6, "0");
    await storeCode(db, personId, { kind: "email", code, address }, now);
    const until = now + CODE_MINUTES.email * MINUTE;
    await queueMail(
      db,
      personId,
      { kind: "written", to: address, until, ...codeMail(code, CODE_MINUTES.email) },
      "code",
      now,
    );
    return { kind: "sent" };
  });
}

/** The address whose code can still be entered. */
export async function pendingEmailOf(db: Db, personId: number, now: number): Promise<string | null> {
  const code = await db
    .selectFrom("codes")
    .select(["address", "expiresAt", "tries"])
    .where("personId", "=", personId)
    .where("kind", "=", "email")
    .executeTakeFirst();
  return code && code.expiresAt > now && code.tries < CODE_TRIES ? code.address : null;
}

export type VerifyResult =
  { kind: "verified"; address: string } | { kind: "wrong"; triesLeft: number } | { kind: "none" };

export function verifyEmail(store: Store, personId: number, typed: string, now: number): Promise<VerifyResult> {
  return withPersonLock(store, personId, async (db) => {
    const code = await db
      .updateTable("codes")
      .set((eb) => ({ tries: eb("tries", "+", 1) }))
      .where("personId", "=", personId)
      .where("kind", "=", "email")
      .where("expiresAt", ">", now)
      .where("tries", "<", CODE_TRIES)
      .returning(["hash", "address", "tries"])
      .executeTakeFirst();
    if (!code?.address) return { kind: "none" };
    if (code.hash !== hashOfCode(typed)) return { kind: "wrong", triesLeft: CODE_TRIES - code.tries };
    await db.deleteFrom("codes").where("personId", "=", personId).where("kind", "=", "email").execute();
    await setEmail(db, personId, code.address);
    return { kind: "verified", address: code.address };
  });
}

/** Removes the person's address, any code for a new one, and the mails that wait to be sent to them. */
export function removeEmail(store: Store, personId: number): Promise<void> {
  return withPersonLock(store, personId, async (db) => {
    await clearMailSettings(db, personId);
    await db.deleteFrom("codes").where("personId", "=", personId).where("kind", "=", "email").execute();
    await cancelMails(db, personId);
  });
}
