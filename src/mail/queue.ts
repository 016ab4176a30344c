import { randomUUID } from "node:crypto";
import type { Article } from "../articles/article.ts";
import type { Library } from "../people/people.ts";
import type { Db } from "../store/tables.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { hashOf } from "../text/hash.ts";
import { HOUR, MINUTE } from "../time.ts";
import type { MailContent } from "./templates.ts";

const ARTICLES_PER_HOUR = 20;
const REPEAT_MS = 10 * MINUTE;

/** It goes to the person's verified address, unless it names another. After `until` it is not worth sending. */
export type QueuedMail = { to?: string; until?: number } & (
  | ({ kind: "written" } & MailContent)
  /** With `fetch`, a teaser is first completed from its page. */
  | { kind: "article"; article: Article; fetch: boolean }
);

/** The next tick sends it. */
export async function queueMail(
  db: Db,
  personId: number,
  letter: QueuedMail,
  about: string,
  now: number,
): Promise<void> {
  await db
    .insertInto("mails")
    .values({ personId, about, messageId: randomUUID(), letter: JSON.stringify(letter), dueAt: now, queuedAt: now })
    .execute();
}

export type MailArticleResult =
  { kind: "queued" | "repeat"; to: string } | { kind: "wait"; until: number } | { kind: "no-address" };

/** Mails an article to the person's verified address. `fetch` is false when its text is known to be all there is. */
export async function mailArticle(
  { db, personId }: Library,
  article: Article,
  fetch: boolean,
  now: number,
): Promise<MailArticleResult> {
  const person = await db.selectFrom("people").select("email").where("id", "=", personId).executeTakeFirst();
  const to = person?.email;
  if (!to) return { kind: "no-address" };

  const about = hashOf(JSON.stringify([to, article.entryId ?? [article.link, article.title]]));
  const earlier = await db
    .selectFrom("mails")
    .select("id")
    .where("personId", "=", personId)
    .where("about", "=", about)
    .where((eb) => eb("queuedAt", ">", now - REPEAT_MS).or("dueAt", "is not", null))
    .executeTakeFirst();
  if (earlier) return { kind: "repeat", to };

  const slot = await consumeRateLimit(db, `mail:${personId}`, ARTICLES_PER_HOUR, HOUR, now);
  if (!slot.granted) return { kind: "wait", until: slot.retryAt };
  await queueMail(db, personId, { kind: "article", article, fetch }, about, now);
  return { kind: "queued", to };
}
