import type { MiddlewareHandler } from "hono";
import { secureHeaders } from "hono/secure-headers";
import type { Core } from "../../src/core.ts";
import { createRateLimiter } from "../../src/people/rate-limit.ts";
import { findTokenOwner } from "../../src/profile/sign-ins.ts";
import { SECOND } from "../../src/time.ts";
import { readBody, UPLOAD_PATH } from "./body.ts";
import { createClientIpResolver } from "./client-ip.ts";
import { readTokenCookie } from "./cookie.ts";
import { formatDuration } from "./pages/fragments.ts";
import { problemPage } from "./pages/standalone.ts";
import type { Env, Site } from "./site.ts";

const REQUESTS_PER_MINUTE = 300;
const SEARCH_COST = 5;
const MAX_BODY_BYTES = 32 * 1024;

export const securityHeaders: MiddlewareHandler<Env> = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: ["'none'"],
    scriptSrc: ["'self'"],
    styleSrc: ["'self'"],
    connectSrc: ["'self'"],
    imgSrc: ["http:", "https:"],
    mediaSrc: ["http:", "https:"],
    formAction: ["'self'"],
    baseUri: ["'none'"],
    frameAncestors: ["'none'"],
  },
  // Other sites get no Referer. Under no-referrer, browsers would also blank the Origin that `sameOriginForms` checks.
  referrerPolicy: "same-origin",
  xFrameOptions: "DENY",
  // HSTS applies to a whole host name, so it is left to whoever runs the proxy.
  strictTransportSecurity: false,
});

/**
 * Sets `personId` from the cookie and `visitor` to the client's IP address, and rate-limits by the person or else the
 * address.
 */
export function identifyAndRateLimit({ store, settings }: Core, site: Site): MiddlewareHandler<Env> {
  const clientIpOf = createClientIpResolver(settings.TRUSTED_PROXIES);
  const consume = createRateLimiter(REQUESTS_PER_MINUTE);
  return async (c, next) => {
    c.header("Cache-Control", "no-store");
    c.header("X-Robots-Tag", "noindex, nofollow");
    const [token, now] = [readTokenCookie(c, site), Date.now()];
    const personId = token ? await findTokenOwner(store.db, "browser", token, now) : null;
    const clientIp = clientIpOf(c.env.incoming.socket.remoteAddress ?? "", c.req.header("X-Forwarded-For") ?? "");
    c.set("personId", personId);
    c.set("visitor", clientIp);
    const waitMs = consume(personId ? `person ${personId}` : clientIp, c.req.query("search") ? SEARCH_COST : 1, now);
    if (waitMs === 0) return next();
    c.header("Retry-After", String(Math.ceil(waitMs / SECOND)));
    return c.html(
      problemPage(site, "Too fast", `That was too many requests. Try again in ${formatDuration(waitMs)}.`),
      429,
    );
  };
}

/**
 * Guards against CSRF and large bodies, and sets `form`. `Origin` is compared with PUBLIC_URL, since a proxy may
 * rewrite `Host`.
 */
export function sameOriginForms(site: Site): MiddlewareHandler<Env> {
  return async (c, next) => {
    if (c.req.header("Origin") !== site.origin) {
      const explanation = `That did not come from the reader's own pages, so nothing was changed. Use it at ${site.url}.`;
      return c.html(problemPage(site, "Not from here", explanation), 403);
    }
    if (c.req.path === UPLOAD_PATH) return next();
    const form = await readBody(c.req.raw, MAX_BODY_BYTES);
    if (form === null) {
      return c.html(problemPage(site, "Too long", "That is more than any form here takes. Shorten it."), 413);
    }
    c.set("form", new URLSearchParams(form.toString()));
    return next();
  };
}
