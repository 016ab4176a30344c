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
  audio: { url: string; seconds: number | null } | null;
  categories: string[];
  /** The longest body that the feed gives, not sanitised. Empty when there is none. */
  html: string;
  /** The base URL for relative links in `html`. */
  base: string | null;
  /** A short hash of the entry's XML or JSON. It is stored, so that an unchanged entry need not be parsed again. */
  rawHash: string;
}

/** An entry that was not parsed, because the caller already knows its `rawHash`. */
export interface UnchangedEntry {
  unchanged: true;
  rawHash: string;
}

export interface Feed<E = Entry> {
  title: string | null;
  /** The URL of the site's home page. */
  site: string | null;
  /** All entries in document order, duplicates included. */
  entries: E[];
}
