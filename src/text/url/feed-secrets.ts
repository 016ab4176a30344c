// A private feed has its subscriber's key in its URL, and often repeats that key in the links of its entries.

import { parsePageUrl } from "./page-url.ts";
import { hasSecret, redactUrl } from "./secrets.ts";

/**
 * The strings to remove from an article before others see it. Null when it is from a public feed. Empty when it may
 * be from a private feed whose URL is not known, so that keys can only be recognised by how they look.
 */
export type FeedSecrets = string[] | null;

/** A shorter part of a URL could as well be a word of the article. */
const MIN_KEY_LENGTH = 8;
/** Narrower than what `redactUrl` hides: ordinary articles have parameters such as `sig`, `hash` and `code`. */
const CREDENTIAL_NAME =
  /token|secret|passw|credential|session|auth(?!or)|jwt|(?:^|[-_]|api|access|private|feed|rss|user)key$/i;

/** The secrets of a feed's entry, which has this `link`. */
export function feedSecrets(feed: { url: string; formerUrl: string | null }, link: string | null): FeedSecrets {
  const urls = [feed.url, feed.formerUrl ?? ""].filter(hasSecret);
  if (urls.length > 0) return [...new Set(urls.flatMap(secretParts))];
  // Not every former URL is stored, so a feed that has moved may once have had a key that is no longer known.
  return feed.formerUrl && link && credentialsIn(link).length > 0 ? [] : null;
}

export function mergeSecrets(a: FeedSecrets, b: FeedSecrets): FeedSecrets {
  return a && b ? [...new Set([...a, ...b])] : (a ?? b);
}

/** The parameters of any URL, also a relative one, whose names say that they are credentials, and their values. */
export function credentialsIn(url: string): string[] {
  return parametersOf(url)
    .filter(([, name = "", value = ""]) => CREDENTIAL_NAME.test(name) && value.length >= MIN_KEY_LENGTH)
    .flatMap(([parameter = "", , value = ""]) => [parameter, ...spellings(value)]);
}

/** What `redactUrl` hides of a URL. A whole `name=value` is safe to remove from a text however short its value is. */
function secretParts(feedUrl: string): string[] {
  const url = parsePageUrl(feedUrl)?.address ?? feedUrl;
  const shown = redactUrl(url);
  const parameters = parametersOf(url).map(([parameter = ""]) => parameter);
  const parts = url.split(/[/?&=@:.]/).filter((part) => part.length >= MIN_KEY_LENGTH);
  return [...parameters, ...parts].filter((part) => !shown.includes(part)).flatMap(spellings);
}

/** Each is `name=value`, the name and the value. In HTML, the `;` of `&amp;` stands before a name. */
function parametersOf(url: string): RegExpExecArray[] {
  return [...url.matchAll(/(?<=[?&;])([^?&;=#]+)=([^&#]+)/g)];
}

/** As it is, percent-decoded, and encoded once more, as in a URL inside another URL. */
function spellings(key: string): string[] {
  const decoded = key.replace(/%([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return [key, decoded, encodeURIComponent(key.toWellFormed())];
}
