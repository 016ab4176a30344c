import type { MiddlewareHandler } from "hono";
import type { Core } from "../../src/core.ts";
import { listTags } from "../../src/library/tags/lists.ts";
import { createAccessLoader } from "../../src/reading/access.ts";
import { followsIn } from "../../src/reading/items.ts";
import { createUnreadLoader } from "../../src/unread/views/counts.ts";
import { recordVisit } from "../../src/unread/visit.ts";
import type { Layout } from "./pages/layout.ts";
import { signInPage } from "./pages/sign-in.ts";
import { problemPage, shutOutPage } from "./pages/standalone.ts";
import { requestedPath } from "./providers/return-path.ts";
import type { Env, RequestContext, Site } from "./site.ts";

/** What the routes that need a sign-in share. There is one for the whole reader, since `loadAccess` has a cache. */
export interface Session {
  site: Site;
  loadAccess: ReturnType<typeof createAccessLoader>;
  /** Lets through all who are signed in, even if ALLOWED_SERVERS shuts them out, and sets `access`. */
  identified: MiddlewareHandler<Env>;
  /** Lets through those who are signed in and admitted, and sets `access`. */
  signedIn: MiddlewareHandler<Env>;
  loadLayout(c: RequestContext): Promise<Layout>;
  notFoundOrUnavailable(c: RequestContext): Response | Promise<Response>;
}

export function createSession(core: Core, site: Site): Session {
  const loadAccess = createAccessLoader(core);
  const loadUnread = createUnreadLoader(core.store.db);

  const requireSignIn =
    (admittedOnly: boolean): MiddlewareHandler<Env> =>
    async (c, next) => {
      const { personId } = c.var;
      if (!personId) {
        const form = { next: requestedPath(c) };
        if (c.req.method !== "POST" && !c.req.query("before")) return c.html(signInPage(site, undefined, form));
        return c.html(
          signInPage(site, { text: "You are signed out. Sign in again to go on.", problem: true }, form),
          403,
        );
      }
      const access = await loadAccess(personId, Date.now());
      if (admittedOnly && access.admitted === false) return c.html(shutOutPage(site), 403);
      const complete = access.unreachable.length === 0;
      await recordVisit(core.store, { personId, follows: followsIn(access), complete }, Date.now());
      c.set("access", access);
      return next();
    };

  async function loadLayout({ var: { access } }: RequestContext): Promise<Layout> {
    const [unread, tags] = await Promise.all([
      loadUnread(access.personId, followsIn(access)),
      listTags(core.store.db, access.personId),
    ]);
    return { site, access, unread, tags };
  }

  function notFoundOrUnavailable(c: RequestContext): Response | Promise<Response> {
    if (c.var.access.unreachable.length === 0) return c.notFound();
    const why = "The chat platform could not be asked whether you may see this. Try again in a minute.";
    return c.html(problemPage(site, "Not just now", why), 503);
  }

  return {
    site,
    loadAccess,
    identified: requireSignIn(false),
    signedIn: requireSignIn(true),
    loadLayout,
    notFoundOrUnavailable,
  };
}
