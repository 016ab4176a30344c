// A followed page is stored as a feed whose URL names, in its fragment, where the list is looked for. A fragment is never
// sent, and it keeps two lists of one page apart in `feeds.url` and in exports. The format is stored data.

import { truncate } from "../truncate.ts";

const PREFIX = "#feedkeep-page=";
/** In place of a selector: the whole page. */
export const AUTO = "auto";
/** In characters, for the selectors that people type and for those that the bot makes. */
export const MAX_SELECTOR = 500;

export interface FollowedPage {
  /** The URL to fetch and to show. */
  address: string;
  /** A CSS selector, or `AUTO`. */
  selector: string;
}

export function toPageUrl({ address, selector }: FollowedPage): string {
  return `${address.split("#", 1)[0]}#${new URLSearchParams({ [PREFIX.slice(1, -1)]: selector })}`;
}

/** Null for the URL of an ordinary feed. */
export function parsePageUrl(url: string): FollowedPage | null {
  const at = url.indexOf(PREFIX);
  if (at < 0) return null;
  const [selector] = new URLSearchParams(url.slice(at + 1)).values();
  return { address: url.slice(0, at), selector: selector?.trim() || AUTO };
}

/** Says that a feed is a followed page, and which part of it. Null for an ordinary feed. */
export function describePage(url: string): string | null {
  const selector = parsePageUrl(url)?.selector;
  if (!selector) return null;
  return selector === AUTO ? "web page" : `web page (${truncate(selector, 40)})`;
}
