import { randomUUID } from "node:crypto";
import type { Article } from "../articles/article.ts";
import { textOf } from "../articles/readable.ts";
import { mailSettingsOf } from "../people/mail-settings.ts";
import { withPersonLock } from "../people/people.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { hashOf } from "../text/hash.ts";
import { DAY, HOUR, MINUTE } from "../time.ts";
import type { MailContent } from "./templates.ts";

const ARTICLES_PER_HOUR = 20;
const REPEAT_MS = 10 * MINUTE;

/**
 * Stored as JSON in `mails.letter`. The mail goes to `to`, or else to the person's verified address. A failed send is
 * not retried after `until`. `handedOver` is set while the server has the whole mail and has not answered.
 */
export type QueuedMail = { to?: string; until?: number; handedOver?: boolean } & (
  | ({ kind: "written" } & MailContent)
  /** With `fetch`, a teaser is first completed from its page. */
  | { kind: "article"; article: Article; fetch: boolean }
);

/** `sendMailJob` picks it up at the next tick. `about` is what `mailArticle` and `cancelMails` find it by. */
export async function queueMail(db: Db, personId: number, mail: QueuedMail, about: string, now: number): Promise<void> {
  await db
    .insertInto("mails")
    .values({ personId, about, messageId: randomUUID(), letter: JSON.stringify(mail), dueAt: now, queuedAt: now })
    .execute();
}

export type MailArticleResult =
  { kind: "queued" | "repeat"; to: string } | { kind: "wait"; until: number } | { kind: "no-address" };

/** Mails an article to the person's verified address. `fetch` is false when its text is known to be all there is. */
export async function mailArticle(
  store: Store,
  personId: number,
  article: Article,
  fetch: boolean,
  now: number,
): Promise<MailArticleResult> {
  return withPersonLock(store, personId, async (db): Promise<MailArticleResult> => {
    const { email: to } = await mailSettingsOf(db, personId);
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
    await queueMail(db, personId, { kind: "article", article: { ...article, ...textOf(article) }, fetch }, about, now);
    return { kind: "queued", to };
  });
}

/** Deletes a person's mails, or only those with this `about`, so that none that waits is sent. */
export async function cancelMails(db: Db, personId: number, about?: string): Promise<void> {
  const mails = db.deleteFrom("mails").where("personId", "=", personId);
  await (about === undefined ? mails : mails.where("about", "=", about)).execute();
}

export async function reassignMails(db: Db, fromPersonId: number, toPersonId: number): Promise<void> {
  await db.updateTable("mails").set({ personId: toPersonId }).where("personId", "=", fromPersonId).execute();
}

/** Deletes the rows of mails that were queued over a day ago and have left the queue. */
export async function pruneMails(db: Db, now: number): Promise<void> {
  await db
    .deleteFrom("mails")
    .where("dueAt", "is", null)
    .where("queuedAt", "<=", now - DAY)
    .execute();
}

/** Moves every waiting mail earlier by `ms`, after the system clock was set back by that much. */
export async function shiftMailTimes(db: Db, ms: number): Promise<void> {
  await db
    .updateTable("mails")
    .set((eb) => ({ dueAt: eb("dueAt", "-", ms) }))
    .where("dueAt", "is not", null)
    .execute();
}
