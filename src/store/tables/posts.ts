import type { Generated } from "kysely";
import type { Flag } from "./flag.ts";

export interface PostsTable {
  id: Generated<number>;
  channelId: number;
  followId: number | null;
  /** Null for a notice. */
  entryId: number | null;
  /**
   * `auto` is a new entry, and unique for its entry and channel. `sample` confirms a new follow; `test` and `share` are
   * asked for by a person; a `notice` has no entry. `merged` was `auto` until its channel was merged with one that had
   * the same entry. An `update` announces a change of an entry, and its `lead` says what is new.
   */
  kind: "auto" | "sample" | "test" | "share" | "notice" | "merged" | "update";
  /** posts/transitions.ts explains `state` and `dueAt`. */
  state: Generated<"queued" | "sending" | "sent" | "failed">;
  dueAt: number | null;
  /**
   * Null unless the post is unfiltered: queued, and not yet judged by its follow's filter. The first unfiltered post of
   * a follow and check holds how long the filter has worked on that check's entries, and the others hold 0.
   */
  filterMs: number | null;
  /** Whether it pings its follow's mentions. */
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
  /** How many of its layouts the platform has refused, or left unanswered. */
  refusals: Generated<number>;
  /** Why it was last refused. */
  reason: string | null;
  /** Why its message could not be published. Cleared when any post of its follow is published. */
  publishFailure: string | null;
  messageId: string | null;
  queuedAt: number;
  /** When sending began. */
  sentAt: number | null;
  /** When the latest send went unconfirmed, or when it began if it is a repeat that has no outcome yet. */
  triedAt: number | null;
  /** How the latest send went unconfirmed. Null once a search for it has failed too, which points to an outage. */
  fault: "timeout" | "error" | null;
}

/** Post tasks: what is still to be done to a message that is already in its channel. */
export interface PostTasksTable {
  postId: number;
  kind: "edit" | "thread" | "publish";
  dueAt: number;
  attempts: Generated<number>;
}

/** A second copy of a message, known or possible. It is to be deleted. */
export interface DuplicateMessagesTable {
  id: Generated<number>;
  /** The first post of the message. */
  postId: number;
  /** Null when the send got no answer, so that the copy must be searched for. */
  messageId: string | null;
  /** JSON of `UnconfirmedSend`. */
  doubt: string;
  /** How many searches for the copy have been completed. */
  searches: Generated<number>;
  isList: Generated<Flag>;
  dueAt: number;
  attempts: Generated<number>;
}

/** A reaction on a message whose id is not recorded, in a channel that has an unconfirmed send. */
export interface HeldReactionsTable {
  id: Generated<number>;
  channelId: number;
  messageId: string;
  /** With the channel's platform, these two name the account that reacted. */
  accountServer: string;
  accountRef: string;
  emoji: "bookmark" | "star";
}
