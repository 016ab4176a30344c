import type { MiddlewareHandler } from "hono";
import { secureHeaders } from "hono/secure-headers";
import type { Core } from "../../src/core.ts";
import { findTokenOwner } from "../../src/profile/sign-ins.ts";
import { SECOND } from "../../src/time.ts";
import { readToken } from "./cookie.ts";
import { problemPage } from "./pages/plain.ts";
import { timeSpan } from "./pages/words.ts";
import type { Env, Site } from "./site.ts";
import { meterOf, visitorBehind } from "./visitor.ts";

const REQUESTS_PER_MINUTE = 300;
const SEARCH_COST = 5;
const MAX_BODY_BYTES = 32 * 1024;

export const headers: MiddlewareHandler<Env> = secureHeaders({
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
  // Other sites learn nothing. Under no-referrer, browsers would blank the Origin of our own forms too.
  referrerPolicy: "same-origin",
  xFrameOptions: "DENY",
  // It binds a whole host name, so it is for whoever runs the proxy to decide.
  strictTransportSecurity: false,
});

/** Finds out who is asking, and turns away whoever asks too much. */
export function identify({ store, settings }: Core, site: Site): MiddlewareHandler<Env> {
  const visitorOf = visitorBehind(settings.TRUSTED_PROXIES);
  const spend = meterOf(REQUESTS_PER_MINUTE);
  return async (c, next) => {
    c.header("Cache-Control", "no-store");
    c.header("X-Robots-Tag", "noindex, nofollow");
    const [token, now] = [readToken(c, site), Date.now()];
    const personId = token ? await findTokenOwner(store.db, "browser", token, now) : null;
    const visitor = visitorOf(c.env.incoming.socket.remoteAddress ?? "", c.req.header("X-Forwarded-For") ?? "");
    c.set("personId", personId);
    c.set("visitor", visitor);
    const waitMs = spend(personId ? `person ${personId}` : visitor, c.req.query("search") ? SEARCH_COST : 1, now);
    if (waitMs === 0) return next();
    c.header("Retry-After", String(Math.ceil(waitMs / SECOND)));
    return c.html(problemPage(site, "Too fast", `That was too many requests. Try again in ${timeSpan(waitMs)}.`), 429);
  };
}

/** Admits only small forms from our own pages. The origin is PUBLIC_URL's, whatever a proxy makes of `Host`. */
export function ownForms(site: Site): MiddlewareHandler<Env> {
  return async (c, next) => {
    if (c.req.header("Origin") !== site.origin) {
      const why = `That did not come from the reader's own pages, so nothing was changed. Use it at ${site.url}.`;
      return c.html(problemPage(site, "Not from here", why), 403);
    }
    const form = await readBody(c.req.raw);
    if (form === null) {
      return c.html(problemPage(site, "Too long", "That is more than any form here takes. Shorten it."), 413);
    }
    c.set("form", new URLSearchParams(form));
    return next();
  };
}

/** Null as soon as it is too long, whatever length it declared. */
async function readBody({ body }: Request): Promise<string | null> {
  const chunks: Uint8Array[] = [];
  const reader = body?.getReader();
  for (let bytes = 0, part = await reader?.read(); part?.value; part = await reader?.read()) {
    bytes += part.value.length;
    if (bytes > MAX_BODY_BYTES) return null;
    chunks.push(part.value);
  }
  return Buffer.concat(chunks).toString();
}
