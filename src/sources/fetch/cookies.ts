import type { CookieJar } from "tough-cookie";
import type { Headers } from "./headers.ts";

const MAX_COOKIES_PER_RESPONSE = 50;
const MAX_COOKIE_LENGTH = 4096;

/** Stores the cookies of a response from `url`. The jar, and its library, exist only once a cookie has been set. */
export async function storeCookies(
  jar: CookieJar | undefined,
  url: URL,
  headers: Headers,
): Promise<CookieJar | undefined> {
  const cookies = [headers["set-cookie"] ?? []].flat().filter(({ length }) => length <= MAX_COOKIE_LENGTH);
  if (cookies.length === 0) return jar;
  jar ??= new (await import("tough-cookie")).CookieJar(undefined, { looseMode: true, allowSecureOnLocal: false });
  for (const cookie of cookies.slice(0, MAX_COOKIES_PER_RESPONSE)) {
    // Browsers take an IP address as the `Domain` of its own cookie, which the library would refuse.
    const text = cookie.replace(/;\s*domain=([\d.]+)\s*(?=;|$)/i, (all, host) => (host === url.hostname ? "" : all));
    await jar.setCookie(text, url.href, { ignoreError: true }).catch(() => {});
  }
  return jar;
}

/** The `Cookie` header for a request to `url`. */
export async function cookiesFor(jar: CookieJar, url: URL): Promise<string | undefined> {
  return (await jar.getCookieString(url.href).catch(() => "")) || undefined;
}
