import type { Entry, Feed, UnchangedEntry } from "./feed.ts";

export interface FetchFailure {
  kind: "failed";
  cause:
    | "invalid-url"
    | "private"
    | "network"
    // The lookup of the host's name timed out or was answered with an error. An unknown name is "network".
    | "dns"
    // The bot's own name servers, network or proxy failed, which says nothing about the feed.
    | "offline"
    | "timeout"
    | "limit"
    | "status"
    | "blocked"
    | "busy"
    // The host that a feed redirects to had no turn free in time, which says nothing about the feed.
    | "crowded"
    | "gone"
    | "no-feed";
  /** For people: names the cause and the next step. Holds no secret from the URL. */
  message: string;
  /** Whether the answer had a status from 500 up. */
  isServerError?: boolean;
  /** From the `Retry-After` header: the host name, and the time before which it wants no request. */
  retryAfter?: { host: string; until: number };
}

/** From the last response. They make the next request conditional, and let it skip parsing an unchanged feed. */
export interface Validators {
  etag: string | null;
  lastModified: string | null;
  /**
   * Up to three hashes, joined by dots: of the bytes, the document's fingerprint (parse/fingerprint.ts), and of the
   * new address that the document names and that has been tried.
   */
  bodyHash: string | null;
}

export const NO_VALIDATORS: Validators = { etag: null, lastModified: null, bodyHash: null };

interface CheckMetadata {
  /** The URL to store: the one requested, or the one to which the feed has moved, and which served `feed`. */
  url: string;
  validators: Validators;
  /** How long the feed may be cached, by `Cache-Control`, `Expires` or RSS's `<ttl>`. */
  freshForMs: number | null;
}

/** A WebSub hub, and the address by which it knows a feed. */
export interface HubLink {
  url: string;
  topic: string;
}

export interface FetchedFeed<E = Entry> extends CheckMetadata {
  kind: "feed";
  /** Made anew for each check, because the caller may change it. */
  feed: Feed<E>;
  /** Null when the feed names none. Absent when the fetcher does not look for hubs. */
  hub?: HubLink | null;
}

export type CheckResult = FetchedFeed<Entry | UnchangedEntry> | ({ kind: "unchanged" } & CheckMetadata) | FetchFailure;

export interface FeedChoice {
  url: string;
  title: string | null;
}

/** The lists that could be followed on a page without a feed, best first. */
export interface PageOffer {
  kind: "lists";
  address: string;
  title: string | null;
  /** `url` is what `find` takes to follow that list, and `first` are the first few of its `count` entries. */
  lists: { url: string; label: string; count: number; first: Entry[] }[];
  /** Whether the page names a feed, which could not be read. */
  namesFeed: boolean;
  /** How the search for a feed ended. */
  noFeed: FetchFailure;
}

/** `choices` are the feeds that a page offers, comment feeds last. */
export type FindResult = FetchedFeed | { kind: "choices"; choices: FeedChoice[] } | PageOffer | FetchFailure;

export type PageResult = { kind: "page"; url: string; bytes: Uint8Array; contentType: string | null } | FetchFailure;

/** Fetches all feeds and web pages, behind one private-address guard and one set of limits. No method rejects. */
export interface Fetcher {
  /**
   * Checks a known feed. `knownHashes` gives the stored `rawHash` values, and is called only when there is a document
   * to parse. A feed that has moved permanently is always returned in full, without any `UnchangedEntry`.
   * After `maxRedirectWaitMs` of waiting for a turn at another host, the check fails as `crowded`.
   * With `discover`, a web page counts as having moved to its feed. `listSelector` is where a followed page had its
   * list at the last check.
   */
  check(
    url: string,
    validators: Validators,
    knownHashes: () => Promise<ReadonlySet<string>>,
    options?: { maxRedirectWaitMs?: number; discover?: boolean; listSelector?: string },
  ): Promise<CheckResult>;
  /**
   * Discovers and parses the feed for what a person typed: a feed's URL, a page's URL or a host name.
   * With `selector`, a CSS selector or `AUTO`, the page itself is read as the feed. So is a URL from `toPageUrl`.
   */
  find(input: string, selector?: string): Promise<FindResult>;
  fetchPage(url: string): Promise<PageResult>;
  /** As `fetchPage`, but the download stops soon after the page's `<head>`, or after a few seconds. */
  fetchHead(url: string): Promise<PageResult>;
  /** As `fetchPage`, for a small file that arrives whole within a few seconds. */
  fetchIcon(url: string): Promise<PageResult>;
  /** Sends a form, also to where it is redirected. Any 2xx status accepts it, and the body of the answer is dropped. */
  postForm(url: string, form: Record<string, string>): Promise<{ kind: "accepted" } | FetchFailure>;
  /** Aborts the requests in flight. */
  close(): Promise<void>;
}
