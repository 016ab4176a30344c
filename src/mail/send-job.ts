import { completeArticle } from "../articles/full-text.ts";
import type { FullTextContext } from "../articles/pages.ts";
import { accountKey } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { mailSettingsOf } from "../people/mail-settings.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import { truncate } from "../text/truncate.ts";
import { backOff, HOUR, MINUTE, SECOND } from "../time.ts";
import { tellOfFailure } from "./failure-notice.ts";
import { MAIL_TIMEOUTS, type Mailer, type MailResult } from "./mailer.ts";
import type { QueuedMail } from "./queue.ts";
import { articleMail, type MailContent } from "./templates.ts";

type SendMailContext = FullTextContext & Pick<Core, "platforms">;

/** With the back-off between them, these take about a day. */
const MAX_ATTEMPTS = 32;
/**
 * How far `dueAt` is put off while a process sends the mail. It is longer than an attempt can take, so it runs out
 * only after a crash.
 */
const LEASE_MS = MAIL_TIMEOUTS.beforeDataMs + MAIL_TIMEOUTS.afterDataMs + 3 * MINUTE;
/** A mail that takes longer than this gives up its slot, so that other mails do not wait behind it. */
const SLOW_MS = 2 * SECOND;
/** How many mails may do so at once. Each holds a connection to the mail server. */
const MAX_SLOW = 50;

const INTERRUPTED: MailResult = { kind: "unconfirmed", reason: "The bot stopped before the server answered" };

export function sendMailJob(context: SendMailContext, mailer: Mailer): JobType {
  const slowKeys = new Set<string>();
  return {
    name: "send-mail",
    concurrency: 2,
    async due(now) {
      const mails = await context.store.db
        .selectFrom("mails")
        .select("id")
        .where("dueAt", "<=", now)
        .orderBy("dueAt")
        .limit(100)
        .execute();
      return mails.map(({ id }) => String(id));
    },
    async run(key, signal, slot) {
      const timer = setTimeout(() => {
        if (slowKeys.size >= MAX_SLOW) return void timer.refresh();
        slowKeys.add(key);
        slot?.release();
      }, SLOW_MS);
      try {
        await sendMail(context, mailer, Number(key), signal);
      } finally {
        clearTimeout(timer);
        slowKeys.delete(key);
      }
    },
  };
}

async function sendMail(context: SendMailContext, mailer: Mailer, id: number, signal: AbortSignal): Promise<void> {
  const { store, log } = context;
  const mail = await store.db
    .selectFrom("mails")
    .selectAll()
    .where("id", "=", id)
    .where("dueAt", "<=", Date.now())
    .executeTakeFirst();
  if (!mail?.letter) return;
  const queued = JSON.parse(mail.letter) as QueuedMail;
  const content = await renderMail(context, mail.personId, queued, signal);
  if (signal.aborted) return;

  const attempts = mail.attempts + 1;
  /** Sets `dueAt`, where null ends the mail. Changes nothing if another process has made an attempt meanwhile. */
  const updateIfUnchanged = (expectedAttempts: number, dueAt: number | null, letter = mail.letter): Promise<unknown> =>
    store.write((db) =>
      db
        .updateTable("mails")
        .set({ attempts, dueAt, letter: dueAt === null ? null : letter })
        .where("id", "=", id)
        .where("attempts", "=", expectedAttempts)
        .returning("id")
        .executeTakeFirst(),
    );

  const to = queued.to ?? (await mailSettingsOf(store.db, mail.personId)).email;
  if (!to) return void (await updateIfUnchanged(mail.attempts, null));
  const leaseEnd = Date.now() + LEASE_MS;
  if (!(await updateIfUnchanged(mail.attempts, leaseEnd))) return;

  const { subject, text, html } = content;
  const handedOver = JSON.stringify({ ...queued, handedOver: true } satisfies QueuedMail);
  let noting: Promise<unknown> | undefined;
  function onHandedOver(): void {
    noting = updateIfUnchanged(attempts, leaseEnd, handedOver).catch((err: unknown) =>
      log.warn({ err }, "Could not note that a mail was handed over"),
    );
  }
  // A mailbox cannot be searched as a channel can, so a mail that may have arrived is never sent again.
  const result = queued.handedOver
    ? INTERRUPTED
    : await mailer.send({ to, subject, text, html, id: mail.messageId }, { signal, onHandedOver });
  await noting;
  if (signal.aborted && (result.kind === "retry" || result.kind === "unconfirmed")) {
    // The next run sends the mail, or tells the person that it is unconfirmed.
    return void (await updateIfUnchanged(attempts, Date.now(), result.kind === "retry" ? mail.letter : handedOver));
  }

  const next = Date.now() + backOff(attempts, 2 * SECOND, HOUR);
  const willRetry =
    result.kind === "retry" && attempts < MAX_ATTEMPTS && next < (queued.until ?? Number.POSITIVE_INFINITY);
  await updateIfUnchanged(attempts, willRetry ? next : null);
  if (result.kind === "sent") return;

  log.warn(
    { ...result, reason: result.reason.replaceAll(to, "[address]"), attempts, willRetry },
    result.kind === "unconfirmed" ? "A mail was not confirmed, and is not sent again" : "Could not send a mail",
  );
  if (willRetry) return;
  const what = queued.to ? "your code" : `“${truncate(subject, 100)}”`;
  await tellOfFailure(context, mail.personId, { what, to }, result);
}

async function renderMail(
  context: FullTextContext,
  personId: number,
  queued: QueuedMail,
  signal: AbortSignal,
): Promise<MailContent> {
  if (queued.kind === "written") return queued;
  const [account = ownChannel(personId)] = await accountsOf(context.store.db, personId);
  const { article } = queued.fetch ? await completeArticle(context, account, queued.article, signal) : queued;
  return articleMail(article, accountKey(account));
}
