import type { Generated } from "kysely";

export interface MailsTable {
  id: Generated<number>;
  personId: number;
  /** Unique in the world, and the same for every attempt. */
  messageId: string;
  /** A hash of what was asked for, so that asking twice sends once. */
  about: string;
  /** JSON of `Letter`. Null once it has left the queue, as is `dueAt`. */
  letter: string | null;
  dueAt: number | null;
  attempts: Generated<number>;
  queuedAt: number;
}
