import type { Entry, Feed, UnchangedEntry } from "./feed.ts";

export interface FetchFailure {
  kind: "failed";
  cause: "address" | "private" | "network" | "timeout" | "limit" | "status" | "blocked" | "busy" | "gone" | "no-feed";
  /** Names the cause and the next step. Holds no secret from the address. */
  message: string;
  /** From `Retry-After`: the host name that asked to be left alone, and until when. */
  retryAfter?: { host: string; until: number };
}

/** What lets the next check skip work. */
export interface Validators {
  etag: string | null;
  lastModified: string | null;
  bodyHash: string | null;
}

interface Checked {
  /** The address to keep: the one asked for, or where permanent redirects led. */
  url: string;
  validators: Validators;
  /** How long the server or the feed says that it stays fresh. */
  freshForMs: number | null;
}

export interface FetchedFeed<Item = Entry> extends Checked {
  kind: "feed";
  feed: Feed<Item>;
}

export type CheckResult = FetchedFeed<Entry | UnchangedEntry> | ({ kind: "unchanged" } & Checked) | FetchFailure;

export interface FeedChoice {
  url: string;
  title: string | null;
}

/** `choices` are the feeds that a page offers, comment feeds last. */
export type FindResult = FetchedFeed | { kind: "choices"; choices: FeedChoice[] } | FetchFailure;

export type PageResult = { kind: "page"; url: string; bytes: Uint8Array; contentType: string | null } | FetchFailure;

/** Everything that the program takes from the web, behind one address guard and one set of limits. Never rejects. */
export interface Fetcher {
  /**
   * Checks a known feed. `knownHashes` is asked only when there is a document to parse. A feed that has moved for
   * good is always returned in full, with no entry left out as unchanged.
   */
  check(url: string, validators: Validators, knownHashes: () => Promise<ReadonlySet<string>>): Promise<CheckResult>;
  /** Finds and reads the feed behind whatever a person typed, fetching it once. */
  find(typed: string): Promise<FindResult>;
  fetchPage(url: string): Promise<PageResult>;
  /** Ends the requests in flight. */
  close(): Promise<void>;
}
