const SECRET_NAME =
  /token|secret|passw|credential|signature|session|auth(?!or)|(?:api|access|private|feed|rss|user)[-_]?key|(?:^|[-_])(?:key|pass|pwd?|sig|jwt|code|hash)$/i;
/** YouTube's ids look random, and are public. */
const PUBLIC_ID = /^(?:UC[\w-]{22}|(?:PL|UU|OLAK5uy_)[\w-]{16,36})$/;
const HIDDEN = "…";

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
