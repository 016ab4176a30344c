import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import type { CookieOptions } from "hono/utils/cookie";
import { SIGN_IN_DAYS } from "../../src/profile/sign-ins.ts";
import { DAY, SECOND } from "../../src/time.ts";
import type { RequestContext, Site } from "./site.ts";

export function cookieOf({ origin, base }: Site): { name: string; options: CookieOptions } {
  const secure = origin.startsWith("https:");
  // The `__Host-` prefix keeps a sibling subdomain from setting this cookie. Browsers accept it only on https with the
  // path `/`.
  const name = secure && !base ? "__Host-feedkeep" : "feedkeep";
  // Under Strict, a link from the chat would arrive signed out.
  return { name, options: { httpOnly: true, sameSite: "Lax", secure, path: base || "/" } };
}

export function readTokenCookie(c: RequestContext, site: Site): string | undefined {
  return getCookie(c, cookieOf(site).name);
}

export function setTokenCookie(c: RequestContext, site: Site, token: string): void {
  const { name, options } = cookieOf(site);
  setCookie(c, name, token, { ...options, maxAge: (SIGN_IN_DAYS * DAY) / SECOND });
}

export function deleteTokenCookie(c: RequestContext, site: Site): void {
  const { name, options } = cookieOf(site);
  deleteCookie(c, name, options);
}
