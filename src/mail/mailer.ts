export interface Mail {
  to: string;
  subject: string;
  text: string;
  html: string;
  /** Letters, digits and dashes. The same for every attempt, so that a mailbox can tell a repeat. */
  id: string;
}

/** The mail server will never accept a `refused` mail. After `retry`, a later attempt may work. */
export type MailResult = { kind: "sent" } | { kind: "retry" | "refused"; reason: string };

/** Tries once, and never rejects. */
export interface Mailer {
  send(mail: Mail): Promise<MailResult>;
}
