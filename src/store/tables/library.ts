import type { Generated } from "kysely";
import type { Flag } from "./flag.ts";

export interface SavesTable {
  id: Generated<number>;
  personId: number;
  entryId: number | null;
  /** A hash of the link without its tracking, by which the same article is found again. */
  linkHash: string | null;
  /** Whether it began as a bare link, so that its title is the page's and no feed's. */
  bare: Generated<Flag>;
  /** The feed's name, or the site's. */
  source: string;
  title: string | null;
  link: string | null;
  summary: string | null;
  author: string | null;
  image: string | null;
  audioUrl: string | null;
  videoUrl: string | null;
  published: number | null;
  savedAt: number;
  unread: Flag;
  /** 0 while only reactions made the save, which is then deleted with the last of them. */
  kept: Flag;
  /** Whether the search index has yet to learn of a change. */
  stale: Generated<Flag>;
  /** When to fetch its page for the full text. Null when that is not needed, is done, or was given up. */
  fetchAt: number | null;
  fetches: Generated<number>;
  /** Set while its removal can be undone. */
  removedAt: number | null;
  /** A JSON array of the tags that it had when it was removed. */
  removedTags: string | null;
  /** JSON of `FeedSecrets`: what `redactSecrets` removes. It is kept here because the save outlives its feed. */
  secrets: string | null;
  /** The size of its HTML in `texts`, as UTF-8. */
  bytes: Generated<number>;
}

/** A save's own copy of its article. It is sanitised when shown. */
export interface TextsTable {
  saveId: number;
  base: string | null;
  html: string;
}

export interface TagsTable {
  saveId: number;
  personId: number;
  /** A short hash of the name, which fits into a button's id. */
  key: string;
  name: string;
}

export interface ReactionsTable {
  saveId: number;
  /** Identifies the reaction: `POST:ACCOUNT:EMOJI`. */
  mark: string;
}

export interface PublicLinksTable {
  saveId: number;
  /** Stored unhashed, so that its owner can copy the link again. */
  token: string;
}
