const TRACKING_PARAMETER =
  /^(?:utm_\w+|(?:fb|g|d|ms|tw|y)clid|[gw]braid|igshid|mc_[ce]id|mkt_tok|_hs(?:enc|mi)|at_(?:medium|campaign)|wt[._]z?mc(?:_id)?|ns_(?:campaign|mchannel|source)|xtor|cmpid|ncid|ocid)$/i;
/** Ordinary parameter names, which count as tracking only with a value such as `rss`. */
const FEED_REFERRER = /^(?:ref|source|src|from|via|feed)=(?:rss|atom|feed)/i;

/**
 * A link without its scheme, `www.`, trailing slash and tracking parameters, for comparing links to one article. Hashes
 * of the result are stored in entry identities and saves, so a change here repeats posts.
 */
export function canonicalLink(link: string): string {
  const url = URL.parse(link);
  if (!url) return link.trim();
  const query = url.search
    .slice(1)
    .split("&")
    .filter((pair) => pair && !isTracking(pair))
    .join("&");
  const fragment = isTracking(url.hash.slice(1)) ? "" : url.hash;
  const path = url.pathname.replace(/\/$/, "").replace(/%[\da-f]{2}/gi, (code) => code.toUpperCase());
  return url.host.replace(/^www\./, "") + path + (query && `?${query}`) + fragment;
}

export function isTracking(pair: string): boolean {
  return TRACKING_PARAMETER.test(pair.split("=", 1)[0] ?? "") || FEED_REFERRER.test(pair);
}

/** Resolves a link in a document to an absolute http(s) URL without credentials. Null for any other scheme. */
export function resolveLink(link: string | null | undefined, base: string | null): string | null {
  const text = link?.trim();
  if (!text) return null;
  const url = URL.parse(text, base ?? (text.startsWith("//") ? "https://host" : undefined));
  if (url?.protocol !== "https:" && url?.protocol !== "http:") return null;
  if (url.username || url.password) url.username = url.password = "";
  return url.href;
}
