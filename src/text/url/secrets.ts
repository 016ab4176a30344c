const SECRET_NAME =
  /token|secret|passw|credential|signature|session|auth(?!or)|(?:api|access|private|feed|rss|user)[-_]?key|(?:^|[-_])(?:key|pass|pwd?|sig|jwt|code|hash)$/i;
/** YouTube's ids look random, and are public. */
const PUBLIC_ID = /^(?:UC[\w-]{22}|(?:PL|UU|OLAK5uy_)[\w-]{16,36})$/;
const REDACTED = "…";

/** The URL as channels and logs may show it: without credentials or anything that looks like a token. */
export function redactUrl(url: string): string {
  const parsed = URL.parse(url);
  if (!parsed?.host) return url.replace(/^.*@/s, "").replace(/\?.*/s, "");
  const path = parsed.pathname.replace(/[^/]+/g, (segment, at: number) => {
    const [, name = "", extension = ""] = /^(.*?)(\.[a-z]{3,4})?$/.exec(segment) ?? [];
    const followsSecretName =
      /\/(?:token|key|secret|auth|private)\/$/i.test(parsed.pathname.slice(0, at)) && /\d/.test(name);
    return followsSecretName || looksRandom(name) ? REDACTED + extension : segment;
  });
  const query = parsed.search.replace(/([^?&=]+)(?:=([^&]*))?/g, (pair, name: string, value?: string) => {
    if (!value) return looksRandom(name) ? REDACTED : pair;
    const hasNestedSecret =
      /(?:[?&=]|%3F|%26)\w*(?:token|key|secret|auth)(?:=|%3D)|(?:\/\/|%2F%2F)[^/]*(?:@|%40)/i.test(value);
    return SECRET_NAME.test(name) || hasNestedSecret || looksRandom(value) ? `${name}=${REDACTED}` : pair;
  });
  return parsed.origin + path + query;
}

export function hasSecret(url: string): boolean {
  const parsed = URL.parse(url);
  return parsed !== null && Boolean(parsed.username || parsed.password || redactUrl(url).includes(REDACTED));
}

/** Applies `redactUrl` to each URL in `text` that has a secret. */
export function redactUrlsIn(text: string): string {
  return text.replace(/\bhttps?:\/\/\S+/gi, (url) => (hasSecret(url) ? redactUrl(url) : url));
}

/** The base URL for a document's relative links. Those are shown in channels, so they must not inherit a secret. */
export function baseWithoutSecret(url: string): string {
  return hasSecret(url) ? redactUrl(url).replace(/\?.*|[^/?]*….*/, "") : url;
}

/** Tells tokens from slugs and names, which are words with at most a few numbers between them. */
function looksRandom(text: string): boolean {
  if (text.length < 16 || PUBLIC_ID.test(text)) return false;
  if (/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?=\d{0,23}[a-f])[\da-f]{24}/i.test(text)) return true;
  return text.split(/%[\da-f]{2}|[^\w-]/i).some((run) => {
    const lettersInWords = run.match(/[A-Z][a-z]{2,}|[a-z]{3,}/g)?.join("").length ?? 0;
    if (!/\d/.test(run) && lettersInWords > run.length * 0.85) return false;
    const caseOrDigitChanges = run.match(/[a-z](?=[A-Z\d])|[A-Z](?=\d)|\d(?=[A-Za-z])/g)?.length ?? 0;
    return run.length >= 16 && caseOrDigitChanges >= Math.min(8, run.length / 5);
  });
}
