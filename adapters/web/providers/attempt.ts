// An attempt is one trip to a provider and back. It is kept in a cookie, so starting one stores nothing on the server.
import { createHmac } from "node:crypto";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { z } from "zod";
import type { Provider } from "../../../src/settings/providers.ts";
import { newToken } from "../../../src/text/token.ts";
import { MINUTE, SECOND } from "../../../src/time.ts";
import { cookieOf, readTokenCookie } from "../cookie.ts";
import type { RequestContext, Site } from "../site.ts";
import type { Checks } from "./client.ts";

export const ATTEMPT_MINUTES = 15;
const LIFETIME_MS = ATTEMPT_MINUTES * MINUTE;
/** Each tab has a cookie of its own. More would make the request's headers too long for some proxies. */
const MAX_ATTEMPTS = 3;

const schema = z.object({
  purpose: z.enum(["sign-in", "attach"]),
  /** The page of the reader to go to afterwards. */
  next: z.string(),
  secret: z.string(),
  expiresAt: z.int(),
});

type Stored = z.output<typeof schema>;
export type Attempt = Omit<Stored, "secret"> & { checks: Checks };

/**
 * Each check is a keyed hash of the whole attempt, so a state fits no other browser, provider, purpose or expiry. An
 * attach is also tied to the session that began it.
 */
function withChecks(c: RequestContext, site: Site, provider: Provider, { secret, ...attempt }: Stored): Attempt {
  const { purpose, next, expiresAt } = attempt;
  const session = purpose === "attach" ? readTokenCookie(c, site) : null;
  const derive = (use: string): string =>
    createHmac("sha256", secret)
      .update(JSON.stringify([use, provider.id, purpose, next, expiresAt, session]))
      .digest("hex");
  return { ...attempt, checks: { state: derive("state"), nonce: derive("nonce"), codeVerifier: derive("verifier") } };
}

function cookieFor(site: Site, state: string): ReturnType<typeof cookieOf> {
  const { name, options } = cookieOf(site);
  return { name: `${name}-attempt-${state.slice(0, 8)}`, options };
}

export function startAttempt(
  c: RequestContext,
  site: Site,
  provider: Provider,
  wanted: Pick<Attempt, "purpose" | "next">,
  now: number,
): Attempt {
  const stored: Stored = { ...wanted, secret: newToken(), expiresAt: now + LIFETIME_MS };
  const attempt = withChecks(c, site, provider, stored);
  const { name, options } = cookieFor(site, attempt.checks.state);
  // Browsers list older cookies first.
  const earlier = Object.keys(getCookie(c)).filter((other) => other.startsWith(cookieFor(site, "").name));
  for (const other of earlier.slice(0, 1 - MAX_ATTEMPTS)) deleteCookie(c, other, options);
  const value = Buffer.from(JSON.stringify(stored)).toString("base64url");
  setCookie(c, name, value, { ...options, maxAge: LIFETIME_MS / SECOND });
  return attempt;
}

/** The attempt that the request's `state` belongs to, whose cookie is deleted. Null if this browser has none. */
export function takeAttempt(c: RequestContext, site: Site, provider: Provider, now: number): Attempt | null {
  const state = c.req.query("state") ?? "";
  if (!/^[0-9a-f]{64}$/.test(state)) return null;
  const { name, options } = cookieFor(site, state);
  const stored = parse(getCookie(c, name) ?? "");
  // A browser can write its own cookie. One that expired far ahead would hold a place in `usedStates` until then.
  if (!stored || stored.expiresAt <= now || stored.expiresAt > now + LIFETIME_MS + MINUTE) return null;
  const attempt = withChecks(c, site, provider, stored);
  if (attempt.checks.state !== state) return null;
  deleteCookie(c, name, options);
  return attempt;
}

function parse(cookie: string): Stored | null {
  try {
    return schema.parse(JSON.parse(Buffer.from(cookie, "base64url").toString()));
  } catch {
    return null;
  }
}
