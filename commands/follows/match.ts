import type { Follow } from "../../src/follows/follows.ts";
import { nameInPosts } from "../../src/follows/names.ts";
import { foldAccents } from "../../src/text/tokenize.ts";
import { cleanUrl } from "../../src/text/url/input.ts";
import { canonicalLink } from "../../src/text/url/links.ts";
import { parsePageUrl } from "../../src/text/url/page-url.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";

/** The follows that a typed address or name means: the exact matches, or else those on that host or that contain it. */
export function matchFollows<F extends Follow>(follows: readonly F[], typed: string): { exact: boolean; matches: F[] } {
  const unquoted = unquote(typed);
  const typedUrl = cleanUrl(typed);
  const link = typedUrl && canonicalLink(typedUrl);
  const isLink = (url: string | null): boolean => url !== null && canonicalLink(url) === link;
  const exactMatchers: ((follow: Follow) => boolean)[] = [
    ({ feed }) => feed.url === typedUrl,
    ({ feed, formerUrls }) => [feed.url, ...formerUrls].some((url) => isLink(parsePageUrl(url)?.address ?? url)),
    ({ name }) => name.toLowerCase() === typed.toLowerCase(),
    ({ name }) => name.toLowerCase() === unquoted.toLowerCase(),
    (follow) => nameInPosts(follow).toLowerCase() === unquoted.toLowerCase(),
    ({ feed }) => isLink(feed.site),
  ];
  const matches = exactMatchers.map((test) => follows.filter(test)).find((found) => found.length > 0);
  if (matches) return { exact: true, matches };
  const onHost = follows.filter(({ feed }) => isLink(new URL(feed.url).origin));
  return { exact: false, matches: onHost.length > 0 ? onHost : searchFollows(follows, unquoted) };
}

/** Discord passes quotes on as part of the value. */
export function unquote(typed: string): string {
  return typed.replace(/^["“](.+)["”]$/, "$1");
}

/** The follows whose name or shown address contains `typed`. */
export function searchFollows<F extends Follow>(follows: readonly F[], typed: string): F[] {
  const text = foldAccents(typed);
  return follows.filter(({ name, feed }) => !text || foldAccents(`${name} ${redactUrl(feed.url)}`).includes(text));
}

/** The follow's id, if `typed` is the value of an autocomplete suggestion: `#` and the id. */
export function suggestedId(typed: string): string | undefined {
  return /^#(\d+)$/.exec(typed)?.[1];
}
