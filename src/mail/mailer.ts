import { MINUTE } from "../time.ts";

export interface Mail {
  to: string;
  subject: string;
  text: string;
  html: string;
  /** Letters, digits and dashes. The same for every attempt, so that a mailbox can tell a repeat. */
  id: string;
}

/**
 * How long one attempt may take until the mail's data is handed over, and how long it then waits for the answer.
 * Giving up early after the data makes copies, so RFC 5321 (4.5.3.2.6) advises ten minutes there.
 */
export const MAIL_TIMEOUTS = { beforeDataMs: 2 * MINUTE, afterDataMs: 10 * MINUTE };

export type MailFailure =
  /** The server did not take the mail, but may later. `remedy` says what the operator must mend first, if anything. */
  | { kind: "retry"; reason: string; remedy?: string }
  /** The server will never take this mail. */
  | { kind: "refused"; reason: string; fault: "recipient" | "content" }
  /** The server was handed the whole mail and did not answer. It has probably delivered it. */
  | { kind: "unconfirmed"; reason: string };

export type MailResult = { kind: "sent" } | MailFailure;

interface SendMailOptions {
  /** Ends the attempt within a few seconds. */
  signal?: AbortSignal;
  /** Called when the server has been handed the whole mail, before it answers. */
  onHandedOver?(): void;
}

/** Tries once, within `MAIL_TIMEOUTS`, and never rejects. */
export interface Mailer {
  send(mail: Mail, options?: SendMailOptions): Promise<MailResult>;
}
