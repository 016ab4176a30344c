import { Hono, type MiddlewareHandler } from "hono";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Core } from "../../../src/core.ts";
import { listTags } from "../../../src/library/tag-lists.ts";
import { createAccessLoader } from "../../../src/reading/access.ts";
import { ACTIONS, runAction, undoRemoval } from "../../../src/reading/actions.ts";
import { findItem, followsIn } from "../../../src/reading/items.ts";
import { followForSelf, unfollowForSelf } from "../../../src/reading/own-follows.ts";
import { readPage } from "../../../src/reading/stream.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { field, parseView } from "../input.ts";
import { followingPage } from "../pages/following.ts";
import type { Layout } from "../pages/layout.ts";
import { signInPage } from "../pages/sign-in.ts";
import { problemPage } from "../pages/standalone.ts";
import { articlePage, streamPage } from "../pages/stream.ts";
import { type Env, type RequestContext, type Site, viewPath } from "../site.ts";

/**
 * The routes that need a sign-in. Each POST returns a whole page, from which browser/actions.ts takes the parts that
 * changed.
 */
export function readingRoutes(core: Core, site: Site): Hono<Env> {
  const { store } = core;
  const loadAccess = createAccessLoader(core);
  const routes = new Hono<Env>();
  const loadLayout = async ({ var: { access } }: RequestContext): Promise<Layout> => ({
    site,
    access,
    tags: await listTags(store.db, access.personId),
  });

  const signedIn: MiddlewareHandler<Env> = async (c, next) => {
    const { personId } = c.var;
    if (!personId) {
      if (c.req.method !== "POST" && !c.req.query("before")) return c.html(signInPage(site));
      return c.html(signInPage(site, { text: "You are signed out. Sign in again to go on.", problem: true }), 403);
    }
    const access = await loadAccess(personId, Date.now());
    if (access.admitted === false) {
      const why = "This Feedkeep serves only the members of certain servers, and you are in none of them.";
      return c.html(problemPage(site, "This reader is private", why), 403);
    }
    c.set("access", access);
    return next();
  };

  routes.get("/", signedIn, async (c) => {
    const [view, cursor] = [parseView(c), c.req.query("before") ?? ""];
    const page = await readPage(store, c.var.access, view, cursor);
    if (page) return c.html(await streamPage(await loadLayout(c), view, page, cursor));
    return notFoundOrUnavailable(c);
  });

  routes.get("/articles/:ref", signedIn, async (c) => {
    const { access } = c.var;
    const item = await findItem(store.db, access.personId, followsIn(access), c.req.param("ref"));
    return item ? c.html(await articlePage(await loadLayout(c), item)) : notFoundOrUnavailable(c);
  });

  routes.post("/articles/:ref", signedIn, async (c) => {
    const [{ access }, ref, undo] = [c.var, c.req.param("ref"), field(c, "undo")];
    const action = ACTIONS.find((name) => name === field(c, "do"));
    const acted = undo
      ? await undoRemoval(core, access, ref, rowId(undo))
      : action && (await runAction(core, access, ref, action, field(c, "tags")));
    return acted ? c.html(await articlePage(await loadLayout(c), acted.item, acted.result)) : notFoundOrUnavailable(c);
  });

  routes.get("/following", signedIn, async (c) => c.html(followingPage(await loadLayout(c))));

  routes.post("/following", signedIn, async (c) => {
    const { access } = c.var;
    if (field(c, "unfollow")) {
      const ended = await unfollowForSelf(store, access.personId, rowId(field(c, "unfollow")));
      c.set("access", await loadAccess(access.personId, Date.now()));
      const notice = ended && { text: `Unfollowed ${ended.name} (${redactUrl(ended.feed.url)}). Your saves stay.` };
      return c.html(followingPage(await loadLayout(c), { notice }));
    }
    const typed = field(c, "address");
    const result = await followForSelf(core, access, typed);
    if (result.kind === "following") return c.redirect(viewPath(site, { kind: "feed", id: result.feedId }), 303);
    if (result.kind === "lists") return c.html(followingPage(await loadLayout(c), { typed, offer: result }));
    if (result.kind === "choices")
      return c.html(followingPage(await loadLayout(c), { typed, choices: result.choices }));
    return c.html(followingPage(await loadLayout(c), { typed, notice: { text: result.reason, problem: true } }), 422);
  });

  function notFoundOrUnavailable(c: RequestContext): Response | Promise<Response> {
    if (c.var.access.unreachable.length === 0) return c.notFound();
    const why = "The chat platform could not be asked whether you may see this. Try again in a minute.";
    return c.html(problemPage(site, "Not just now", why), 503);
  }

  return routes;
}
