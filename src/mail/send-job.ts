import { completeArticle } from "../articles/full-text.ts";
import type { FullTextContext } from "../articles/pages.ts";
import { say } from "../chat/message.ts";
import { accountKey } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { mailSettingsOf } from "../people/mail-settings.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import { truncate } from "../text/truncate.ts";
import { backOff, HOUR, MINUTE, SECOND } from "../time.ts";
import type { Mailer } from "./mailer.ts";
import type { QueuedMail } from "./queue.ts";
import { articleMail, type MailContent } from "./templates.ts";

type SendMailContext = FullTextContext & Pick<Core, "platforms">;

/** With the back-off between them, these take about a day. */
const MAX_ATTEMPTS = 32;
/**
 * How far `dueAt` is put off while a process sends the mail. It is far longer than an attempt can take, so it runs out
 * only after a crash.
 */
const LEASE_MS = 10 * MINUTE;

export function sendMailJob(context: SendMailContext, mailer: Mailer): JobType {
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
    run: (key, signal) => sendMail(context, mailer, Number(key), signal),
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
  const updateIfUnchanged = (expectedAttempts: number, dueAt: number | null): Promise<unknown> =>
    store.write((db) =>
      db
        .updateTable("mails")
        .set({ attempts, dueAt, ...(dueAt === null && { letter: null }) })
        .where("id", "=", id)
        .where("attempts", "=", expectedAttempts)
        .returning("id")
        .executeTakeFirst(),
    );

  const to = queued.to ?? (await mailSettingsOf(store.db, mail.personId)).email;
  if (!to) return void (await updateIfUnchanged(mail.attempts, null));
  if (!(await updateIfUnchanged(mail.attempts, Date.now() + LEASE_MS))) return;

  const { subject, text, html } = content;
  const result = await mailer.send({ to, subject, text, html, id: mail.messageId });
  const next = Date.now() + backOff(attempts, 2 * SECOND, HOUR);
  const willRetry =
    result.kind === "retry" && attempts < MAX_ATTEMPTS && next < (queued.until ?? Number.POSITIVE_INFINITY);
  await updateIfUnchanged(attempts, willRetry ? next : null);
  if (result.kind === "sent") return;

  log.warn({ reason: result.reason.replaceAll(to, "[address]"), attempts, willRetry }, "Could not send a mail");
  if (willRetry) return;
  const cause =
    result.kind === "refused"
      ? "The mail server refused it. Check the address with "
      : "The mail server was not working, and whoever runs this bot can see why in its log. Your address is under ";
  const what = queued.to ? "your code" : `“${truncate(subject, 100)}”`;
  const message = say([`I couldn't mail ${what} to ${to}. ${cause}`, { kind: "command", name: "feedkeep email" }, "."]);
  for (const account of await accountsOf(store.db, mail.personId)) {
    if ((await context.platforms.get(account.platform)?.sender.sendPrivate(account, message))?.kind === "done") return;
  }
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
