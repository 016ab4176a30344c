import { Hono } from "hono";
import type { Core } from "../../../src/core.ts";
import { publicArticle } from "../../../src/library/sharing/public-links.ts";
import { privacyPage } from "../pages/privacy.ts";
import { problemPage, publicPage } from "../pages/standalone.ts";
import type { Env, Site } from "../site.ts";

export function publicRoutes({ store }: Core, site: Site): Hono<Env> {
  const routes = new Hono<Env>();
  routes.get("/privacy", (c) => c.html(privacyPage(site)));
  return routes.get("/shared/:token{[0-9a-zA-Z]+}", async (c) => {
    const { personId, visitor } = c.var;
    const requester = personId ? `person ${personId}` : visitor;
    const article = await publicArticle(store.db, c.req.param("token"), requester);
    if (article) return c.html(await publicPage(site, article, requester));
    const why = "This link was revoked, or is not complete. Ask whoever sent it for a new one.";
    return c.html(problemPage(site, "Not shared", why), 404);
  });
}
