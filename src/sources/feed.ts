import type { Picture } from "../chat/picture.ts";

/** One entry of a feed. Text is plain, URLs are absolute http(s) ones, and times are epoch milliseconds. */
export interface Entry {
  /** The feed's own guid or id. */
  id: string | null;
  title: string | null;
  link: string | null;
  published: number | null;
  updated: number | null;
  author: string | null;
  /** Two or three lines, truncated at a word. */
  summary: string | null;
  image: string | null;
  /** `image` with its size and alt text, then a photo post's other pictures. Absent when that adds nothing to `image`. */
  pictures?: Picture[];
  audio: { url: string; seconds: number | null } | null;
  /** An attached video file that browsers can play. Absent when there is none, and when there is `audio`. */
  videoUrl?: string;
  categories: string[];
  /** The longest body that the feed gives, not sanitised. Empty when there is none. */
  html: string;
  /** The base URL for relative links in `html`. */
  base: string | null;
  /** A short hash of the entry's XML or JSON. It is stored, so that an unchanged entry need not be parsed again. */
  rawHash: string;
  /** The address of the entry's discussion, when an aggregator has that on another site than `link`. */
  commentsUrl?: string | null;
  /** The address of the article that the entry is about, when `link` leads to an aggregator's own page. */
  articleUrl?: string | null;
  /** Whether the entry is rated adult or has a content warning, so that `image` must not be shown in the open. */
  sensitive?: boolean;
  /** Absent when the entry's own fields are its frozen reading. */
  frozen?: FrozenReading;
}

/**
 * The fields of an entry as release 0.1.0 read them. Stored identities are hashes of this reading, and stored summaries
 * may be in it, so it never changes. `image` is null when the entry has text, as no identity then depends on it.
 */
export type FrozenReading = Pick<Entry, "link" | "published" | "updated" | "summary" | "image">;

/** An entry that was not parsed, because the caller already knows its `rawHash`. */
export interface UnchangedEntry {
  unchanged: true;
  rawHash: string;
}

export interface Feed<E = Entry> {
  title: string | null;
  /** The URL of the site's home page. */
  site: string | null;
  /** The URL of the feed's own icon, image or logo. */
  icon?: string;
  /** All entries in document order, duplicates included. */
  entries: E[];
  /** Set when the feed is a followed page. `entries` are then those of its first list. */
  page?: PageLists;
}

export interface PageLists {
  /** The lists that may be the followed one, best first. An `unranked` one was found only by its earlier selector. */
  lists: { selector: string; unranked?: boolean; entries: Entry[] }[];
  /** The entries of the whole page's lists, when a selector has narrowed `lists`. */
  elsewhere: Entry[];
  /** A feed that the page names, and that works. */
  feedUrl: string | null;
}
