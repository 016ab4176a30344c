import type { Generated } from "kysely";
import type { Flag } from "./flag.ts";

export interface PostsTable {
  id: Generated<number>;
  channelId: number;
  followId: number | null;
  /** Null for a notice. */
  entryId: number | null;
  kind: "auto" | "sample" | "test" | "share" | "notice";
  state: Generated<"queued" | "sending" | "sent" | "failed">;
  /** 0 for at once, the time of its digest, or null once it has left the queue. */
  dueAt: number | null;
  ping: Generated<Flag>;
  /** A hash of link and title, kept for the few days in which another feed's copy counts as the same article. */
  article: string | null;
  /** JSON of the blocks that stand above the entry, or that are the whole notice. */
  lead: string | null;
  /** The first post of the message that this one went out in, which may be itself. */
  firstId: number | null;
  list: "rollup" | "digest" | null;
  /** JSON of `Outgoing`, on the first post of a message while it is being sent. */
  outgoing: string | null;
  attempts: Generated<number>;
  refusals: Generated<number>;
  /** Why it was last refused. */
  reason: string | null;
  messageId: string | null;
  queuedAt: number;
  /** When sending began. */
  sentAt: number | null;
}

/** What is still to be done to a message that is already in its channel. */
export interface PostTasksTable {
  postId: number;
  kind: "edit" | "thread" | "publish";
  dueAt: number;
  attempts: Generated<number>;
}

/** A second copy of a message, sent by a process that another had taken over from. It is to be deleted. */
export interface DuplicateMessagesTable {
  id: Generated<number>;
  /** The first post of the message. */
  postId: number;
  /** Null when the send got no answer, so that the copy must be searched for. */
  messageId: string | null;
  /** JSON of `UnconfirmedSend`. */
  doubt: string;
  dueAt: number;
  attempts: Generated<number>;
}
