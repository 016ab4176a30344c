import { Hono } from "hono";
import type { Core } from "../../../src/core.ts";
import { parseEmail } from "../../../src/profile/email.ts";
import { mailSignInLink } from "../../../src/profile/sign-in-mail.ts";
import { findTokenOwner, signIn, signOut, signOutEverywhere } from "../../../src/profile/sign-ins.ts";
import { deleteTokenCookie, readTokenCookie, setTokenCookie } from "../cookie.ts";
import { field } from "../input.ts";
import { formatDuration, type Notice } from "../pages/fragments.ts";
import { confirmPage, signInPage } from "../pages/sign-in.ts";
import type { Env, RequestContext, Site } from "../site.ts";

export function signInRoutes({ store }: Core, site: Site): Hono<Env> {
  const routes = new Hono<Env>();
  const home = (c: RequestContext): Response => c.redirect(`${site.base}/`, 303);

  // People return to the reader by the used link in their chat, so a browser that is signed in is just sent home.
  const linkExpired = (c: RequestContext): Response | Promise<Response> => {
    const text = "That link has been used, or has expired. Ask for a new one.";
    return c.var.personId ? home(c) : c.html(signInPage(site, { text, problem: true }), 410);
  };

  routes.get("/sign-in/:token", async (c) => {
    const owner = await findTokenOwner(store.db, "link", c.req.param("token"), Date.now());
    return owner ? c.html(confirmPage(site, c.var.personId !== null && c.var.personId !== owner)) : linkExpired(c);
  });

  routes.post("/sign-in/:token", async (c) => {
    const token = await signIn(store, c.req.param("token"), Date.now(), readTokenCookie(c, site));
    if (!token) return linkExpired(c);
    setTokenCookie(c, site, token);
    return home(c);
  });

  routes.get("/sign-in", home);
  routes.post("/sign-in", async (c) => {
    if (!site.sendsMail) return c.notFound();
    const typed = field(c, "address");
    const answer = (notice: Notice, status: 200 | 400 | 429): Response | Promise<Response> =>
      c.html(signInPage(site, notice, { address: typed }), status);
    const address = parseEmail(typed);
    if (!address) return answer({ text: "That is not an e-mail address. Check it for a slip.", problem: true }, 400);
    const request = { address, visitor: c.var.visitor, publicUrl: site.url };
    const result = await mailSignInLink(store, request, Date.now());
    if (result.kind === "asked") {
      return answer({ text: "If you have verified that address with Feedkeep, a link is on its way to it." }, 200);
    }
    const text = `Several links were asked for lately. Try again in ${formatDuration(result.until - Date.now())}.`;
    return answer({ text, problem: true }, 429);
  });

  routes.post("/sign-out", async (c) => {
    const [{ personId }, token] = [c.var, readTokenCookie(c, site)];
    const everywhere = field(c, "where") === "everywhere";
    if (personId && token) await (everywhere ? signOutEverywhere(store, personId) : signOut(store, token));
    deleteTokenCookie(c, site);
    if (!personId) return home(c);
    return c.html(signInPage(site, { text: `You are signed out${everywhere ? " in every browser" : ""}.` }));
  });

  return routes;
}
