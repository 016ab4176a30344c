import { Hono } from "hono";
import type { Core } from "../../../../src/core.ts";
import type { Session } from "../../session.ts";
import type { Env } from "../../site.ts";
import { dataRoutes } from "./data.ts";
import { emailRoutes } from "./email.ts";
import { linkRoutes } from "./link.ts";
import { createShowAccount } from "./show.ts";
import { signInMethodRoutes } from "./sign-in-methods.ts";

export function accountRoutes(core: Core, session: Session): Hono<Env> {
  const showAccount = createShowAccount(core, session);
  const routes = new Hono<Env>();
  routes.get("/account", session.identified, (c) => showAccount(c));
  for (const part of [signInMethodRoutes, emailRoutes, linkRoutes, dataRoutes])
    routes.route("/", part(core, session, showAccount));
  return routes;
}
