const TRACKING =
  /^(?:utm_\w+|(?:fb|g|d|ms|tw|y)clid|[gw]braid|igshid|mc_[ce]id|mkt_tok|_hs(?:enc|mi)|at_(?:medium|campaign)|wt[._]z?mc(?:_id)?|ns_(?:campaign|mchannel|source)|xtor|cmpid|ncid|ocid)$/i;
/** Ordinary names that are tracking only with a value such as `rss`. */
const FROM_FEED = /^(?:ref|source|src|from|via|feed)=(?:rss|atom|feed)/i;
const SECRET_NAME =
  /token|secret|passw|credential|signature|session|auth(?!or)|(?:api|access|private|feed|rss|user)[-_]?key|(?:^|[-_])(?:key|pass|pwd?|sig|jwt|code|hash)$/i;
/** YouTube's ids look random, and are public. */
const PUBLIC_ID = /^(?:UC[\w-]{22}|(?:PL|UU|OLAK5uy_)[\w-]{16,36})$/;
const HIDDEN = "…";

/** The one absolute http(s) address that a person meant by what they typed or pasted. */
export function cleanUrl(typed: string): string | null {
  const text = unwrap(typed.replace(/[\u200b-\u200f\u2060\ufeff]/g, "").trim())
    .replace(/&(?:amp;|#0?38;)+/gi, "&")
    .replace(/^(?:view-source|feed|rss|podcast|pcast|itpc):(?:\/\/)?(?=https?:)/i, "")
    .replace(/^(?:(?:feed|rss|podcast|pcast|itpc):)?\/\//i, "");
  if (text.length > 4000 || /[\r\n]/.test(text)) return null;
  const url = /^https?:\//i.test(text) ? URL.parse(text) : withoutScheme(text);
  if (!url || !/^(?:\[.+\]|[\w-]+(?:\.[\w-]+)*\.?)$/.test(url.hostname)) return null;
  url.hash = "";
  return url.href;
}

/** Takes off quotes, Markdown and the brackets of Discord and Slack. */
function unwrap(text: string): string {
  // Slack puts `http://` before a bare name, and keeps what was typed as the label.
  const bare = /^<http:\/\/([^|>]+)\|\1>$/.exec(text.slice(0, 9000))?.[1];
  if (bare) return bare;
  const inner = /^<([^|>]*)(?:\|[^>]*)?>$|^\[[^\]]*\]\(<?([^>]*?)>?\)$|^["'`“‘](.*)["'`”’]$/.exec(text.slice(0, 9000));
  return (inner?.[1] ?? inner?.[2] ?? inner?.[3] ?? text).trim();
}

function withoutScheme(text: string): URL | null {
  const account = /^@([\w.-]+)@([\w-]+(?:\.[\w-]+)+)$/.exec(text);
  if (account) return URL.parse(`https://${account[2]}/@${account[1]}`);
  if (/^\/?[ru]\/[\w+-]+\/?$/.test(text)) return URL.parse(text, "https://www.reddit.com/");
  const [, host, port] = /^(\[[\da-f:.]+\]|[^\s/\\?#:@.][^\s/\\?#:@]*)(:\d+)?(?:[/?#]|$)/i.exec(text) ?? [];
  if (!host || !(port || host === "localhost" || /[.:]./.test(host))) return null;
  // A bare address or a port of its own is nearly always a local service without a certificate.
  const plain = port ? !port.endsWith("443") : /^(?:localhost|[\d.]+|\[.*)$/.test(host);
  return URL.parse(`${plain ? "http" : "https"}://${text}`);
}

/** The address as channels and logs may see it: without a password, or anything that looks like a token. */
export function redactUrl(address: string): string {
  const url = URL.parse(address);
  if (!url?.host) return address.replace(/^.*@/s, "").replace(/\?.*/s, "");
  const path = url.pathname.replace(/[^/]+/g, (segment, at: number) => {
    const [, name = "", ending = ""] = /^(.*?)(\.[a-z]{3,4})?$/.exec(segment) ?? [];
    const announced = /\/(?:token|key|secret|auth|private)\/$/i.test(url.pathname.slice(0, at)) && /\d/.test(name);
    return announced || looksRandom(name) ? HIDDEN + ending : segment;
  });
  const query = url.search.replace(/([^?&=]+)(?:=([^&]*))?/g, (pair, name: string, value?: string) => {
    if (!value) return looksRandom(name) ? HIDDEN : pair;
    const nested = /(?:[?&=]|%3F|%26)\w*(?:token|key|secret|auth)(?:=|%3D)|(?:\/\/|%2F%2F)[^/]*(?:@|%40)/i.test(value);
    return SECRET_NAME.test(name) || nested || looksRandom(value) ? `${name}=${HIDDEN}` : pair;
  });
  return url.origin + path + query;
}

export function hasSecret(address: string): boolean {
  const url = URL.parse(address);
  return url !== null && Boolean(url.username || url.password || redactUrl(address).includes(HIDDEN));
}

/** A text in which each address that has a secret is as `showAddress` gives it. */
export function redactUrlsIn(text: string): string {
  return text.replace(/\bhttps?:\/\/\S+/gi, (address) => (hasSecret(address) ? redactUrl(address) : address));
}

/** What a document's relative links resolve against. They are shown in channels, so they must not inherit a secret. */
export function baseWithoutSecret(address: string): string {
  return hasSecret(address) ? redactUrl(address).replace(/\?.*|[^/?]*….*/, "") : address;
}

/** Tells tokens from slugs and names, which are words with at most a few numbers between them. */
function looksRandom(text: string): boolean {
  if (text.length < 16 || PUBLIC_ID.test(text)) return false;
  if (/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?=\d{0,23}[a-f])[\da-f]{24}/i.test(text)) return true;
  return text.split(/%[\da-f]{2}|[^\w-]/i).some((run) => {
    const inWords = run.match(/[A-Z][a-z]{2,}|[a-z]{3,}/g)?.join("").length ?? 0;
    if (!/\d/.test(run) && inWords > run.length * 0.85) return false;
    const changes = run.match(/[a-z](?=[A-Z\d])|[A-Z](?=\d)|\d(?=[A-Za-z])/g)?.length ?? 0;
    return run.length >= 16 && changes >= Math.min(8, run.length / 5);
  });
}

/** What two links to one article have in common. The result is stored, so a change here repeats posts. */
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

function isTracking(pair: string): boolean {
  return TRACKING.test(pair.split("=", 1)[0] ?? "") || FROM_FEED.test(pair);
}

/** An absolute http(s) address from a link in a document, or null for any other kind of link. */
export function resolveLink(link: string | null | undefined, base: string | null): string | null {
  const text = link?.trim();
  if (!text) return null;
  const url = URL.parse(text, base ?? (text.startsWith("//") ? "https://host" : undefined));
  if (url?.protocol !== "https:" && url?.protocol !== "http:") return null;
  if (url.username || url.password) url.username = url.password = "";
  return url.href;
}
