import type { Generated, Kysely } from "kysely";
import type { PlatformName } from "../chat/refs.ts";
import type { FleetTables } from "./schema/fleet.ts";
import type { LibraryTables } from "./schema/library.ts";
import type { ReadingTables } from "./schema/reading.ts";

/** Both engines store these as integers. */
export type Flag = 0 | 1;

export interface FeedsTable {
  id: Generated<number>;
  url: string;
  /** The address before a permanent redirect, which people and OPML files still use. */
  formerUrl: string | null;
  host: string;
  title: string | null;
  site: string | null;
  etag: string | null;
  lastModified: string | null;
  bodyHash: string | null;
  /** How long the server or the feed last said that it stays fresh. */
  freshForMs: number | null;
  /** Whether the stored entries are up to date. Until they are, what a check finds is backlog. */
  primed: Generated<Flag>;
  /** Counts the documents recorded, so that a check can tell that another got in between. */
  revision: Generated<number>;
  /** Null while no active follow wants the feed. */
  nextCheckAt: number | null;
  checkedAt: number | null;
  /** When it last had something new. */
  changedAt: number | null;
  failures: Generated<number>;
  failingSince: number | null;
  error: string | null;
  /** Whether its channels were told of the present outage. */
  outageTold: Generated<Flag>;
}

export interface EntriesTable {
  id: Generated<number>;
  /** Null for a shared link that came from no feed; `source` then names where it is from. */
  feedId: number | null;
  source: string | null;
  title: string | null;
  link: string | null;
  summary: string | null;
  author: string | null;
  image: string | null;
  audioUrl: string | null;
  audioSeconds: number | null;
  /** A JSON array. */
  categories: string | null;
  published: number | null;
  /** What the entry is recognised by. Null once it has been out of its feed for a year. */
  identity: string | null;
  rawHash: string | null;
  corrections: Generated<number>;
  seenAt: number;
  /** Its place in a stream: its date, but never later than it was seen. */
  sortAt: number;
  /** When it left its feed. Null while it is there. */
  goneAt: number | null;
}

export interface BodiesTable {
  entryId: number;
  storedAt: number;
  base: string | null;
  /** As it came: not sanitised. */
  html: string;
}

export interface SeenTable {
  feedId: number;
  key: string;
  entryId: number;
}

export interface ChannelsTable {
  id: Generated<number>;
  platform: PlatformName;
  server: string;
  /** The platform's id for it. */
  ref: string;
  state: Generated<"open" | "forbidden" | "gone">;
  reason: string | null;
  stateSince: number | null;
  /** Whether those who followed were told that it is not open. */
  told: Generated<Flag>;
  /** Nothing is sent before then. */
  readyAt: Generated<number>;
  failures: Generated<number>;
  lastMessageId: string | null;
}

export interface FollowsTable {
  id: Generated<number>;
  channelId: number;
  feedId: number;
  /** JSON of `FollowOptions`. */
  options: string;
  paused: Generated<Flag>;
  /** When it was made or last resumed. */
  activeSince: number;
  /** The account that made it, on the channel's platform. Null from the command line. */
  madeBy: string | null;
  lastPostAt: number | null;
}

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
export interface ChoresTable {
  postId: number;
  kind: "edit" | "thread" | "publish";
  dueAt: number;
  attempts: Generated<number>;
}

/** Moments that every process must wait for: a host's `Retry-After`, a platform's pace, a person's allowance. */
interface WaitsTable {
  key: string;
  until: number;
}

/** What a private message's control needs and its id cannot hold. */
interface MemosTable {
  id: string;
  /** The only account that may read it. */
  owner: string;
  json: string;
  expiresAt: number;
}

export interface Tables extends FleetTables, LibraryTables, ReadingTables {
  feeds: FeedsTable;
  entries: EntriesTable;
  bodies: BodiesTable;
  seen: SeenTable;
  channels: ChannelsTable;
  follows: FollowsTable;
  posts: PostsTable;
  chores: ChoresTable;
  waits: WaitsTable;
  memos: MemosTable;
}

/** The database, or a transaction on it. */
export type Db = Kysely<Tables>;
