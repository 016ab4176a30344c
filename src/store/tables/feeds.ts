import type { Generated } from "kysely";
import type { Flag } from "./flag.ts";

export interface FeedsTable {
  id: Generated<number>;
  url: string;
  /** Written only by release 0.1.0: a URL that redirected here. Anybody can have set it, so `findFeed` ignores it. */
  formerUrl: string | null;
  host: string;
  title: string | null;
  site: string | null;
  /** The URL of the icon that the feed declares. It may hold the feed's key. */
  icon: string | null;
  /** For a followed page, the JSON of `PageState` in feeds/pages/record.ts. */
  pageState: string | null;
  etag: string | null;
  lastModified: string | null;
  bodyHash: string | null;
  /** How long the server or the feed last said that it stays fresh. */
  freshForMs: number | null;
  /** Whether the feed has a baseline: see `hasBaseline`. Without one, what a check finds is backlog. */
  primed: Generated<Flag>;
  /** The id of the last entry that came with a baseline. Later ones are news. */
  baselineThrough: Generated<number>;
  /** Counts the documents recorded, so that a check can tell that another check was stored while it ran. */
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
  /** When a follow of it was last removed. Pruning spares its entries while that can be undone. */
  unfollowedAt: number | null;
  /** Roughly how much of the database it takes: see feeds/storage/size.ts. */
  storedBytes: Generated<number>;
  /** What was left after it was last trimmed. */
  trimmedBytes: Generated<number>;
  /** When it last lost something to a storage limit, and whose limit that was. */
  trimmedAt: number | null;
  trimmedFor: "feed" | "server" | null;
  /** Whether it has a row in `skipped`. */
  hasSkipped: Generated<Flag>;
  /** The WebSub hub that it names, and its address there. Empty for none, and null until a check has looked. */
  hub: string | null;
  topic: string | null;
  /** Until when it is polled slowly, because its hub pushes what is new. */
  hubTrustedUntil: number | null;
  /** The shortest `every:` of its active follows, and whether all of them have that option. */
  everyMs: number | null;
  everyOnly: Generated<Flag>;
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
  /** `Entry.pictures` as JSON. */
  pictures: string | null;
  /** For `image:page`, a JSON array with the picture of the entry's web page, or with none. Null until that is known. */
  pagePictures: string | null;
  /** When the one request for that page began. */
  pageAskedAt: number | null;
  audioUrl: string | null;
  videoUrl: string | null;
  audioSeconds: number | null;
  /** Of an aggregator's two links, the one that `link` is not. */
  commentsUrl: string | null;
  articleUrl: string | null;
  /** 1 when `image` must not be shown in the open. */
  sensitive: Generated<number>;
  /** A JSON array. */
  categories: string | null;
  published: number | null;
  /** What the entry is recognised by. Null once it has been out of its feed for a year. */
  identity: string | null;
  /** A hash of the item's source text, by which an unchanged item is skipped without being parsed. */
  rawHash: string | null;
  /** How often its title, its summary or the text that a post shows of it was corrected. */
  corrections: Generated<number>;
  /** JSON of `TextChanges`, for an entry that a follow with `updates:post` has posted. */
  textChanges: string | null;
  /** Whether `textChanges` holds text that a later check has to confirm. */
  hasPendingChange: Generated<Flag>;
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

/** The keys by which an entry is recognised when it comes back to its feed. */
export interface SeenTable {
  feedId: number;
  key: string;
  entryId: number;
}

/** What is remembered of the entries that a feed listed and that are not stored: see feeds/entries/skipped.ts. */
export interface SkippedTable {
  feedId: number;
  /** Skip keys of equal length, joined, newest first. */
  keys: string;
}
