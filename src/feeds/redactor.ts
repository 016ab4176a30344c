// A private feed has its subscriber's key in its URL, and may repeat it in its entries. Keys are removed when an entry
// is shown, not when it is stored, because the subscriber needs the working links.

import { LRUCache } from "lru-cache";
import { PUBLIC_ID_FEEDS } from "../sources/site-rules/entries.ts";
import { credentialsIn, feedSecrets } from "../text/url/feed-secrets.ts";

/** A shorter value, such as that of `auth=1`, is no key. */
const MIN_VALUE = 4;
/** A summary may be cut inside a key, so this much of its start is enough to know it. */
const KEY_START = 12;

/** A run of printable ASCII within an attribute's value, or between tags. */
const WORD_IN_HTML = /[!#-&(-;=?-~]{4,}…?/g;

/** Removes the keys in a feed's URLs from the parts of its entries. */
export interface Redactor {
  /** A word that holds a key becomes `…`. */
  text(value: string): string;
  /** Loses the parameters that hold a key. Null when one is in its host or path. */
  link(value: string | null | undefined): string | null;
  /** Whether a picture or audio file would not load without a key. */
  needsKey(url: string): boolean;
  html(value: string): string;
}

/** A waiting post is loaded several times before it is sent, and finding its feed's keys is a third of that work. */
const keysByUrl = new LRUCache<string, string[]>({ max: 256, memoMethod: keysOf });

/** Null when the URLs hold no key. */
export function redactorFor(feedUrls: readonly (string | null)[]): Redactor | null {
  const keys = feedUrls.flatMap((url) => (url ? keysByUrl.memo(url) : []));
  if (keys.length === 0) return null;
  // A plain word, as in `key=football`, may be in any article.
  const distinctive = keys.filter((key) => key.length >= 16 || (key.length >= 6 && /[^a-z-]/.test(key)));

  function holdsKey(text: string): boolean {
    const plain = normalise(text);
    return distinctive.some(
      (key) => plain.includes(key) || (plain.endsWith("…") && plain.includes(key.slice(0, KEY_START))),
    );
  }

  function withoutKeyParameters(query: string, separator: string | RegExp): string[] {
    return query
      .split(separator)
      .filter((pair) => !holdsKey(pair) && !keys.includes(normalise(pair.slice(pair.indexOf("=") + 1))));
  }

  function link(value: string | null | undefined): string | null {
    const url = value ? URL.parse(value) : null;
    if (!url) return null;
    const query = withoutKeyParameters(url.search.slice(1), "&").join("&");
    if (query !== url.search.slice(1)) url.search = query;
    if (holdsKey(url.hash)) url.hash = "";
    return holdsKey(url.href) ? null : url.href;
  }

  /** The word may be a relative URL, and has `&` as an entity. */
  function wordInHtml(word: string, at: number, html: string): string {
    const start = word.indexOf("?") + 1;
    const [query, separator] = [word.slice(start), /&(?:amp;|#0*38;)?/];
    const kept = start > 0 && withoutKeyParameters(query, separator);
    const isChanged = kept && kept.length < query.split(separator).length;
    const rest = isChanged ? (word.slice(0, start) + kept.join("&amp;")).replace(/\?$/, "") : word;
    if (!holdsKey(rest)) return rest;
    // In an attribute, `…` would be taken for a relative URL.
    return /^=["']$/.test(html.slice(at - 2, at)) ? "" : "…";
  }

  function html(value: string): string {
    const plain = normalise(value);
    return keys.some((key) => plain.includes(key.slice(0, KEY_START)))
      ? value.replace(WORD_IN_HTML, wordInHtml)
      : value;
  }

  return {
    text: (value) => value.replace(/[!-~]{6,}…?/g, (word) => (holdsKey(word) ? "…" : word)),
    link,
    needsKey: (url) => link(url) !== url,
    html,
  };
}

function keysOf(feedUrl: string): string[] {
  const url = URL.parse(feedUrl);
  if (!url || PUBLIC_ID_FEEDS.some((feed) => feed.test(feedUrl))) return [];
  // Beside a password, the user name is no secret, and is often the author's.
  const login = url.password || url.username;
  url.username = url.password = "";
  const parts = [...(feedSecrets({ url: url.href, formerUrl: null }, null) ?? []), ...credentialsIn(url.href)];
  const values = [...url.searchParams].filter(
    ([name, value]) =>
      /passkey|authkey/i.test(name) || parts.some((part) => normalise(part) === normalise(`${name}=${value}`)),
  );
  const keys = [login, ...parts.filter((part) => !normalise(part).includes("=")), ...values.map(([, value]) => value)];
  return [...new Set(keys.map(normalise))].filter((key) => key.length >= MIN_VALUE);
}

/** In lower case and percent-decoded, also where an address is inside another. A `+` and a space count as the same. */
function normalise(text: string): string {
  return text
    .replace(/%(?:25){0,3}([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
    .replaceAll(" ", "+")
    .toLowerCase();
}
