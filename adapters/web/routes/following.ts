import { Hono } from "hono";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Core } from "../../../src/core.ts";
import { followForSelf, unfollowForSelf } from "../../../src/reading/own-follows.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { field } from "../input.ts";
import { followingPage } from "../pages/following.ts";
import type { Session } from "../session.ts";
import { type Env, viewPath } from "../site.ts";

/** The page on which a person follows and unfollows feeds for themselves. */
export function followingRoutes(core: Core, { site, signedIn, loadAccess, loadLayout }: Session): Hono<Env> {
  const { store } = core;
  const routes = new Hono<Env>();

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

  return routes;
}
