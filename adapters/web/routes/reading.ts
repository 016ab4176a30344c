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
import { field, viewOf } from "../input.ts";
import { followingPage } from "../pages/following.ts";
import type { Frame } from "../pages/frame.ts";
import { problemPage } from "../pages/plain.ts";
import { signInPage } from "../pages/sign-in.ts";
import { articlePage, streamPage } from "../pages/stream.ts";
import { type Env, type Site, type Visit, viewPath } from "../site.ts";

/** All that needs a sign-in. Every change answers with a whole page, from which the script takes what it needs. */
export function readingRoutes(core: Core, site: Site): Hono<Env> {
  const { store } = core;
  const loadAccess = createAccessLoader(core);
  const routes = new Hono<Env>();
  const frameOf = async ({ var: { access } }: Visit): Promise<Frame> => ({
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
    const [view, cursor] = [viewOf(c), c.req.query("before") ?? ""];
    const page = await readPage(store, c.var.access, view, cursor);
    if (page) return c.html(await streamPage(await frameOf(c), view, page, cursor));
    return missing(c);
  });

  routes.get("/articles/:ref", signedIn, async (c) => {
    const { access } = c.var;
    const item = await findItem(store.db, access.personId, followsIn(access), c.req.param("ref"));
    return item ? c.html(await articlePage(await frameOf(c), item)) : missing(c);
  });

  routes.post("/articles/:ref", signedIn, async (c) => {
    const [{ access }, ref, undo] = [c.var, c.req.param("ref"), field(c, "undo")];
    const action = ACTIONS.find((name) => name === field(c, "do"));
    const acted = undo
      ? await undoRemoval(core, access, ref, rowId(undo))
      : action && (await runAction(core, access, ref, action, field(c, "tags")));
    return acted ? c.html(await articlePage(await frameOf(c), acted.item, acted.result)) : missing(c);
  });

  routes.get("/following", signedIn, async (c) => c.html(followingPage(await frameOf(c))));

  routes.post("/following", signedIn, async (c) => {
    const { access } = c.var;
    if (field(c, "unfollow")) {
      const ended = await unfollowForSelf(store, access.personId, rowId(field(c, "unfollow")));
      c.set("access", await loadAccess(access.personId, Date.now()));
      const notice = ended && { text: `Unfollowed ${ended.name} (${redactUrl(ended.feed.url)}). Your saves stay.` };
      return c.html(followingPage(await frameOf(c), { notice }));
    }
    const typed = field(c, "address");
    const result = await followForSelf(core, access, typed);
    if (result.kind === "following") return c.redirect(viewPath(site, { kind: "feed", id: result.feedId }), 303);
    if (result.kind === "choices") return c.html(followingPage(await frameOf(c), { typed, choices: result.choices }));
    return c.html(followingPage(await frameOf(c), { typed, notice: { text: result.reason, problem: true } }), 422);
  });

  function missing(c: Visit): Response | Promise<Response> {
    if (c.var.access.unreachable.length === 0) return c.notFound();
    const why = "The chat platform could not be asked whether you may see this. Try again in a minute.";
    return c.html(problemPage(site, "Not just now", why), 503);
  }

  return routes;
}
