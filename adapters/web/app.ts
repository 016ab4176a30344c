import type { RequestListener } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { Hono } from "hono";
import { getPath } from "hono/utils/url";
import type { Core } from "../../src/core.ts";
import { LibraryFullError } from "../../src/library/quota.ts";
import { BusyError } from "../../src/threads/turns.ts";
import { loadAssets } from "./assets.ts";
import { identifyAndRateLimit, sameOriginForms, securityHeaders } from "./middleware.ts";
import { problemPage } from "./pages/standalone.ts";
import { accountRoutes } from "./routes/account/account.ts";
import { displayRoutes } from "./routes/display.ts";
import { followingRoutes } from "./routes/following.ts";
import { iconRoutes } from "./routes/icons.ts";
import { providerRoutes } from "./routes/providers.ts";
import { publicRoutes } from "./routes/public.ts";
import { readingRoutes } from "./routes/reading.ts";
import { signInRoutes } from "./routes/sign-in.ts";
import { unreadRoutes } from "./routes/unread.ts";
import { createSession } from "./session.ts";
import { createSite, type Env } from "./site.ts";

export function createWebReader(core: Core, publicUrl: string): RequestListener {
  const site = createSite(publicUrl, loadAssets(), core.settings);
  const session = createSession(core, site);
  const app = new Hono<Env>({
    // Some proxies pass on the path of PUBLIC_URL, and some take it off.
    getPath(request) {
      const path = getPath(request);
      return `${path}/`.startsWith(`${site.base}/`) ? path.slice(site.base.length) || "/" : path;
    },
  });

  app.use(securityHeaders);
  app.get("/assets/:version/:name", (c) => {
    const file = site.assets.files.get(c.req.param("name"));
    if (!file) return c.notFound();
    // During an upgrade, a page from one version may request its assets from a process of another. Those must not be
    // cached.
    const cacheControl = c.req.param("version") === site.assets.version ? "max-age=31536000, immutable" : "no-store";
    return c.body(file.content, 200, { "Content-Type": file.type, "Cache-Control": cacheControl });
  });
  app.route("/", iconRoutes(core, site, session.loadAccess));
  app.use(identifyAndRateLimit(core, site));
  app.post("*", sameOriginForms(site));
  app.route("/", publicRoutes(core, site));
  app.route("/", signInRoutes(core, site));
  app.route("/", providerRoutes(core, session));
  app.route("/", readingRoutes(core, session));
  app.route("/", unreadRoutes(core, session));
  app.route("/", displayRoutes(core, session));
  app.route("/", followingRoutes(core, session));
  app.route("/", accountRoutes(core, session));

  app.notFound((c) => {
    const explanation =
      "There is nothing for you at this address. It may be gone, or belong to a channel that you can't see.";
    return c.html(problemPage(site, "Not found", explanation), 404);
  });
  app.onError((err, c) => {
    if (err instanceof BusyError)
      return c.html(problemPage(site, "Too fast", err.message), 429, { "Retry-After": "5" });
    if (err instanceof LibraryFullError) return c.html(problemPage(site, "Not saved", err.message), 409);
    // The path is left out, since it may hold a token.
    if (!c.env.incoming.readableAborted) core.log.error({ err }, "Could not answer a request to the web reader");
    const explanation = "That failed on the server. Try again; if it goes on, the bot's log has the cause.";
    return c.html(problemPage(site, "Sorry", explanation), 500);
  });
  // Hono would otherwise replace the global Request and Response, which the Discord and Slack SDKs also use.
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
}
