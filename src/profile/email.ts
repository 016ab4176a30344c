import { randomInt } from "node:crypto";
import { z } from "zod";
import { type Account, formatChannel } from "../chat/refs.ts";
import { queueMail } from "../mail/queue.ts";
import { codeMail } from "../mail/templates.ts";
import type { Library } from "../people/people.ts";
import type { Db } from "../store/tables.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { hashOf } from "../text/hash.ts";
import { DAY, HOUR, MINUTE } from "../time.ts";
import { CODE_MINUTES, hashOfCode, storeCode } from "./one-time-codes.ts";

const CODE_TRIES = 5;
const CODES_PER_HOUR = 3;
/** However many people ask, so that the bot cannot be used to flood a stranger. */
const CODES_PER_ADDRESS_AND_DAY = 5;

export interface MailSettings {
  email: string | null;
  /** When the next weekly mail is due, if they want one. */
  weeklyAt: number | null;
}

export async function mailSettingsOf(db: Db, personId: number): Promise<MailSettings> {
  const person = await db
    .selectFrom("people")
    .select(["email", "weeklyAt"])
    .where("id", "=", personId)
    .executeTakeFirst();
  return person ?? { email: null, weeklyAt: null };
}

/** One plain address, also from the link that Slack makes of it. Null for anything else. */
export function parseEmail(typed: string): string | null {
  const address = (/^<([^|>]*)(?:\|[^>]*)?>$/.exec(typed)?.[1] ?? typed).replace(/^mailto:/i, "").toLowerCase();
  return address.length <= 254 && z.email().safeParse(address).success ? address : null;
}

/** Mails a code to an address. Any address verified earlier stays in use until this one is. */
export async function sendEmailCode(
  { db, personId }: Library,
  account: Account,
  address: string,
  now: number,
): Promise<{ kind: "sent" } | { kind: "wait"; until: number }> {
  const mailbox = hashOf(address.replace(/\+[^@]*|\./g, ""));
  for (const [key, count, periodMs] of [
    // By account, since being forgotten would give a person a new allowance.
    [`code:${formatChannel(account)}`, CODES_PER_HOUR, HOUR],
    [`code-to:${mailbox}`, CODES_PER_ADDRESS_AND_DAY, DAY],
  ] as const) {
    const slot = await consumeRateLimit(db, key, count, periodMs, now);
    if (!slot.granted) return { kind: "wait", until: slot.retryAt };
  }
  const code = String(randomInt(1_000_000)).padStart(6, "0");
  await storeCode(db, personId, { kind: "email", code, address }, now);
  const until = now + CODE_MINUTES.email * MINUTE;
  await queueMail(db, personId, { kind: "written", to: address, until, ...codeMail(code) }, "code", now);
  return { kind: "sent" };
}

export type VerifyResult =
  { kind: "verified"; address: string } | { kind: "wrong"; triesLeft: number } | { kind: "none" };

export async function verifyEmail({ db, personId }: Library, typed: string, now: number): Promise<VerifyResult> {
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
  await db.updateTable("people").set({ email: code.address }).where("id", "=", personId).execute();
  return { kind: "verified", address: code.address };
}

/** Also drops the mail that was waiting to go there. */
export async function removeEmail({ db, personId }: Library): Promise<void> {
  await db.updateTable("people").set({ email: null, weeklyAt: null }).where("id", "=", personId).execute();
  await db.deleteFrom("codes").where("personId", "=", personId).where("kind", "=", "email").execute();
  await db.deleteFrom("mails").where("personId", "=", personId).execute();
}
