import type { Generated } from "kysely";

export interface MailsTable {
  id: Generated<number>;
  personId: number;
  /** For the Message-ID header: globally unique, and the same for every attempt. */
  messageId: string;
  /**
   * What the mail is: `code`, `sign-in`, `weekly`, or a hash of article and address, so that asking twice sends once.
   */
  about: string;
  /** JSON of `QueuedMail`. Null once the mail has left the queue, as is `dueAt`. */
  letter: string | null;
  dueAt: number | null;
  attempts: Generated<number>;
  queuedAt: number;
}
