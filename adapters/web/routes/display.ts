import { Hono } from "hono";
import type { Core } from "../../../src/core.ts";
import { setShowsHeadlines } from "../../../src/unread/readers.ts";
import { field, parseView } from "../input.ts";
import type { Session } from "../session.ts";
import { type Env, viewPath } from "../site.ts";

/** The switch between whole articles and headlines. It takes the query of the view that it was sent from. */
export function displayRoutes({ store }: Core, { site, signedIn }: Session): Hono<Env> {
  return new Hono<Env>().post("/display", signedIn, async (c) => {
    await setShowsHeadlines(store, c.var.access.personId, field(c, "display") === "headlines");
    return c.redirect(viewPath(site, parseView(c)), 303);
  });
}
