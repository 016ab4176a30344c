import { completeArticle, type FullTextContext } from "../articles/full-text.ts";
import { say } from "../chat/message.ts";
import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import { mailSettingsOf } from "../profile/email.ts";
import { truncate } from "../text/truncate.ts";
import { backOff, HOUR, MINUTE, SECOND } from "../time.ts";
import type { Mailer } from "./mailer.ts";
import type { QueuedMail } from "./queue.ts";
import { articleMail, type MailContent } from "./templates.ts";

type Sending = FullTextContext & Pick<Core, "platforms">;

/** About a day's worth. */
const MAX_ATTEMPTS = 32;
/** Far longer than an attempt can take. Only after a crash does a mail come due again this way. */
const CLAIM_MS = 10 * MINUTE;

export function sendMailJob(core: Sending, mailer: Mailer): JobType {
  return {
    name: "send-mail",
    concurrency: 2,
    async due(now) {
      const mails = await core.store.db
        .selectFrom("mails")
        .select("id")
        .where("dueAt", "<=", now)
        .orderBy("dueAt")
        .limit(100)
        .execute();
      return mails.map(({ id }) => String(id));
    },
    run: (key, signal) => sendMail(core, mailer, Number(key), signal),
  };
}

async function sendMail(core: Sending, mailer: Mailer, id: number, signal: AbortSignal): Promise<void> {
  const { store, log } = core;
  const mail = await store.db
    .selectFrom("mails")
    .selectAll()
    .where("id", "=", id)
    .where("dueAt", "<=", Date.now())
    .executeTakeFirst();
  if (!mail?.letter) return;
  const letter = JSON.parse(mail.letter) as QueuedMail;
  const written = await write(core, mail.personId, letter, signal);
  if (signal.aborted) return;

  const attempts = mail.attempts + 1;
  /** Moves the mail on, unless another process has since this one last did. */
  const move = (from: number, dueAt: number | null): Promise<unknown> =>
    store.write((db) =>
      db
        .updateTable("mails")
        .set({ attempts, dueAt, ...(dueAt === null && { letter: null }) })
        .where("id", "=", id)
        .where("attempts", "=", from)
        .returning("id")
        .executeTakeFirst(),
    );

  const to = letter.to ?? (await mailSettingsOf(store.db, mail.personId)).email;
  if (!to) return void (await move(mail.attempts, null));
  if (!(await move(mail.attempts, Date.now() + CLAIM_MS))) return;

  const { subject, text, html } = written;
  const result = await mailer.send({ to, subject, text, html, id: mail.messageId });
  const next = Date.now() + backOff(attempts, 2 * SECOND, HOUR);
  const again = result.kind === "retry" && attempts < MAX_ATTEMPTS && next < (letter.until ?? Number.POSITIVE_INFINITY);
  await move(attempts, again ? next : null);
  if (result.kind === "sent") return;

  log.warn({ reason: result.reason.replaceAll(to, "[address]"), attempts, again }, "Could not send a mail");
  if (again) return;
  const cause =
    result.kind === "refused"
      ? "The mail server refused it. Check the address with "
      : "The mail server was not working, and whoever runs this bot can see why in its log. Your address is under ";
  const what = letter.to ? "your code" : `“${truncate(subject, 100)}”`;
  const message = say([`I couldn't mail ${what} to ${to}. ${cause}`, { kind: "command", name: "feedkeep email" }, "."]);
  for (const account of await accountsOf(store.db, mail.personId)) {
    if ((await core.platforms.get(account.platform)?.sender.sendPrivate(account, message))?.kind === "done") return;
  }
}

async function write(
  core: FullTextContext,
  personId: number,
  letter: QueuedMail,
  signal: AbortSignal,
): Promise<MailContent> {
  if (letter.kind === "written") return letter;
  if (!letter.fetch) return articleMail(letter.article);
  const [account = ownChannel(personId)] = await accountsOf(core.store.db, personId);
  return articleMail((await completeArticle(core, account, letter.article, signal)).article);
}
