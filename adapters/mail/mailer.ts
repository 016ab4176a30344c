import { MAIL_TIMEOUTS, type Mailer } from "../../src/mail/mailer.ts";
import { SECOND } from "../../src/time.ts";
import { type SmtpError, toMailFailure } from "./failures.ts";
import { greetingName, type MailServer, senderDomain } from "./server-settings.ts";

const CONNECT_TIMEOUTS = { connectionTimeout: 15 * SECOND, greetingTimeout: 30 * SECOND };
/** How long a shutdown waits for the answer to a mail that was handed over. */
const SHUTDOWN_GRACE_MS = 2 * SECOND;

export function createMailer(server: MailServer, { beforeDataMs, afterDataMs } = MAIL_TIMEOUTS): Mailer {
  const { url, from } = server;
  const domain = senderDomain(from) ?? "feedkeep.invalid";
  // nodemailer has one time-out for every step, so it is set out of reach, and `giveUpAfter` times the two phases.
  const options = { url, name: greetingName(server), ...CONNECT_TIMEOUTS, socketTimeout: beforeDataMs + afterDataMs };
  return {
    async send({ to, subject, text, html, id }, { signal, onHandedOver } = {}) {
      const giveUp = new AbortController();
      let timer: NodeJS.Timeout | undefined;
      let isHandedOver = false;
      function giveUpAfter(ms: number): void {
        clearTimeout(timer);
        timer = setTimeout(() => giveUp.abort(), ms);
      }
      const onShutdown = (): void => giveUpAfter(isHandedOver ? SHUTDOWN_GRACE_MS : 0);
      function onDataEnd(): void {
        isHandedOver = true;
        giveUpAfter(signal?.aborted ? SHUTDOWN_GRACE_MS : afterDataMs);
        onHandedOver?.();
      }

      giveUpAfter(signal?.aborted ? 0 : beforeDataMs);
      signal?.addEventListener("abort", onShutdown);
      try {
        const transport = (await import("nodemailer")).createTransport(options);
        // nodemailer reads the message's stream only once the server has accepted DATA.
        transport.use("stream", ({ message }, done) => {
          message.processFunc((stream) => stream.once("end", onDataEnd));
          done();
        });
        await transport.sendMail({
          from,
          to: { name: "", address: to },
          subject,
          text,
          html,
          messageId: `<${id}@${domain}>`,
          // Keeps out-of-office replies away.
          headers: { "Auto-Submitted": "auto-generated" },
          disableFileAccess: true,
          disableUrlAccess: true,
          signal: giveUp.signal,
        });
        return { kind: "sent" };
      } catch (thrown) {
        const error: SmtpError = giveUp.signal.aborted
          ? { message: "The server did not answer in time" }
          : (thrown as SmtpError);
        return isHandedOver && !error.response ? { kind: "unconfirmed", reason: error.message } : toMailFailure(error);
      } finally {
        clearTimeout(timer);
        signal?.removeEventListener("abort", onShutdown);
      }
    },
  };
}
