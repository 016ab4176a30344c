/** One item of a feed. Text is plain, addresses are absolute http(s) ones, and times are epoch milliseconds. */
export interface Entry {
  /** The feed's own guid or id. */
  id: string | null;
  title: string | null;
  link: string | null;
  published: number | null;
  updated: number | null;
  author: string | null;
  /** Two or three lines, cut at a word. */
  summary: string | null;
  image: string | null;
  audio: { url: string; seconds: number | null } | null;
  categories: string[];
  /** The fullest body, as it came: not sanitised. Empty when there is none. */
  html: string;
  /** What relative addresses in `html` resolve against. */
  base: string | null;
  /** A short hash of the item as it stood in the document. */
  rawHash: string;
}

/** An item that was not read again, because the caller already knows its `rawHash`. */
export interface UnchangedEntry {
  unchanged: true;
  rawHash: string;
}

export interface Feed<Item = Entry> {
  title: string | null;
  /** The site's own page. */
  site: string | null;
  /** Every item, repeats too, in document order. */
  entries: Item[];
}
