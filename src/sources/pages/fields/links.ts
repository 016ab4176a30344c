import { isTracking, resolveLink } from "../../../text/url/links.ts";

/** Session ids, request tokens, and the place that a link has on the page. None of them chooses the linked page. */
const PASSING_PARAMETER =
  /^(?:(?:phpsessid|jsessionid|aspsessionid\w*|sess(?:ion)?_?id|oscsid|zenid|cfid|cftoken|_?csrf\w*|_?(?:wp)?nonce|_ga|_gl|_|cb|ref_\w+|referr?er|trk\w*|spm|(?:pk|mtm|itm)_\w+|[is]cid|int(?:cid|cmp))=|(?:s|sid|sess|session)=(?=.*[a-z])[\w-]{16,}$)/i;
/** These mostly tell where a visitor came from, but in `show.php?ref=12` one chooses the page. */
const AMBIGUOUS_PARAMETER = /^(?:ref|source|src|from|via|tracking\w*|pos|position|rank|campaign)=/i;
/** Pages about a tag, a person, a month or the site, further pages of a list, sharing, and code comparisons. */
const NOT_AN_ENTRY = [
  /(?<!releases)\/(?:tags?|tagged|categor(?:y|ies)|authors?|users?|u|members?|profiles?|labels?)\/[^/]*\/?$/i,
  /\/page\/?\d+(?:\/|\.html)?$|\/(?:19|20)\d\d\/\d\d\/?$|\/compare\/\S+\.\./,
  /\/(?:log-?in|sign-?(?:in|up)|register|search|sharer?|member(?:list)?|ucp|intent\/tweet)(?:\.php|\/)?(?:\?|$)/i,
  /\?(?:cat|tag|author|paged?|m)=[^&]*$|[?&]action=profile/,
  /\.(?:jpe?g|png|gif|webp|svg)$/i,
];

/** A link that is the same at every visit: absolute, and without tracking parameters and session ids. */
export function stableLink(href: string | undefined, base: string): string | null {
  const url = URL.parse(resolveLink(href, base) ?? "");
  if (!url) return null;
  url.pathname = url.pathname.replace(/;(?:jsessionid|sid)=[^/]*|\/\(S\(\w+\)\)/gi, "");
  const pairs = url.search
    .slice(1)
    .split("&")
    .filter((pair) => pair && !isTracking(pair) && !PASSING_PARAMETER.test(pair));
  const certain = pairs.filter((pair) => !AMBIGUOUS_PARAMETER.test(pair));
  const needsQuery = certain.length === 0 && /\/[a-z_]+\.(?:php|aspx?|jsp|cfm|cgi)$/i.test(url.pathname);
  url.search = (needsQuery ? pairs : certain).join("&");
  if (isTracking(url.hash.slice(1)) || /^#(?:|more(?:-\d+)?|unread|new|comments|respond|id\d+)$/.test(url.hash))
    url.hash = "";
  return url.href;
}

/** Whether two links lead to one document, whatever their fragments. */
export function isSameDocument(a: string, b: string): boolean {
  const document = (link: string): string =>
    link.replace(/^https?:\/\/(?:www\.)?|#.*/g, "").replace(/\/(?:index\.\w+)?$/, "");
  return document(a) === document(b);
}

/** Whether a link on the page at `pageUrl` can be an entry's. */
export function mayLeadToEntry(link: string, pageUrl: string): boolean {
  if (isSameDocument(link, pageUrl) || isSameDocument(link, new URL("/", pageUrl).href)) return false;
  return !NOT_AN_ENTRY.some((pattern) => pattern.test(link));
}

/** The host, and the form of the path, which the articles of one site tend to share. */
export function shapeOf(link: string): string {
  const { host, pathname, searchParams } = new URL(link);
  const folders = pathname.split("/").filter(Boolean).slice(0, -1);
  return [host, folders[0]?.replace(/\d+/g, "0"), folders.length, ...searchParams.keys()].join(" ");
}
