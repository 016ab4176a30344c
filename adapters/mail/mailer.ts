import type { Mailer, MailResult } from "../../src/mail/mailer.ts";
import { SECOND } from "../../src/time.ts";

const TIMEOUTS = { connectionTimeout: 15 * SECOND, greetingTimeout: 15 * SECOND, socketTimeout: 30 * SECOND };

export function createMailer(url: string, from: string): Mailer {
  const domain = /@([\w.-]+)>?\s*$/.exec(from)?.[1] ?? "feedkeep.invalid";
  return {
    async send({ to, subject, text, html, id }) {
      try {
        const { createTransport } = await import("nodemailer");
        await createTransport({ url, ...TIMEOUTS }).sendMail({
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
        });
        return { kind: "sent" };
      } catch (error) {
        return toMailResult(error as SmtpError);
      }
    },
  };
}

/** SMTP's "authentication required". Some servers send it only in reply to RCPT TO. */
const LOGIN_NEEDED = 530;

type SmtpError = Error & { command?: string; responseCode?: number };

/**
 * Only a 5xx for the recipient or the content is permanent. A refused login or sender is retried until the operator
 * fixes it.
 */
function toMailResult({ message, command = "", responseCode = 0 }: SmtpError): MailResult {
  const isPermanent = responseCode >= 500 && responseCode !== LOGIN_NEEDED && ["RCPT TO", "DATA"].includes(command);
  return { kind: isPermanent ? "refused" : "retry", reason: message };
}
