import { REDIRECT_PARAMETER, REDIRECTORS } from "./site-rules/feeds.ts";

const MAX_WRAPPERS = 4;

/**
 * The address that a redirect link leads to, read from the link and never fetched. Any other link is returned as it is.
 * Without `anyHost` only well-known redirectors count, since an archive or a share page has such a parameter too.
 */
export function redirectTarget(link: string, anyHost: boolean): string {
  let target = link;
  for (let depth = 0; depth < MAX_WRAPPERS; depth++) {
    const url = URL.parse(target);
    const redirector = url && REDIRECTORS.find(({ page }) => page.test(url.hostname + url.pathname));
    const inner = url && (redirector || anyHost) ? wrappedAddress(url, redirector?.ownParameter) : null;
    if (!inner) break;
    target = inner;
  }
  return target;
}

function wrappedAddress({ search, hash }: URL, ownParameter: RegExp | undefined): string | null {
  const pairs = search.slice(1).split("&");
  for (const [index, pair] of pairs.entries()) {
    const value = pair.replace(REDIRECT_PARAMETER, "");
    if (/^https?%(?:25)?3a/i.test(value)) return decode(/^https?%25/i.test(value) ? decode(value) : value);
    if (!/^https?:/i.test(value)) continue;
    // An address that is not encoded keeps its own parameters, up to the first that is known to be the redirector's.
    const rest = ownParameter && value.includes("?") ? pairs.slice(index + 1) : [];
    const end = rest.findIndex((next) => ownParameter?.test(next));
    const address = [value, ...rest.slice(0, end < 0 ? undefined : end)].join("&");
    // Google leaves `://` as it is, and encodes only the characters of the query.
    return (value.includes("?") ? address : address.replace(/%(?:3F|3D|26|23|25|2F)/gi, decode)) + hash;
  }
  return null;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
