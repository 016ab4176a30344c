import { Hono } from "hono";
import type { Core } from "../../../../src/core.ts";
import { removeMethod } from "../../../../src/profile/providers/methods.ts";
import { pluralize } from "../../../../src/text/plural.ts";
import { DAY } from "../../../../src/time.ts";
import { field } from "../../input.ts";
import { methodName } from "../../pages/account/sign-in-methods.ts";
import type { Session } from "../../session.ts";
import type { Env } from "../../site.ts";
import type { ShowAccount } from "./show.ts";

const REFUSALS = {
  gone: "That way to sign in has been removed already.",
  last: "That is your last way to sign in, so it stays. Attach another one first.",
  "last-membership":
    "This reader serves only the members of certain servers, and that account shows that you are one, so it stays.",
};

/** Attaching a method takes a trip to its provider, and is in routes/providers.ts. */
export function signInMethodRoutes(core: Core, session: Session, showAccount: ShowAccount): Hono<Env> {
  const routes = new Hono<Env>();
  routes.post("/account/sign-in-methods/remove", session.identified, async (c) => {
    const { personId } = c.var.access;
    const result = await removeMethod(core, personId, field(c, "method"), Date.now());
    if (result.kind === "wait") {
      const days = pluralize(Math.ceil((result.until - Date.now()) / DAY), "day");
      const text = `That account has been removed too often lately. Try again in ${days}.`;
      return showAccount(c, { text, problem: true }, 409);
    }
    if (result.kind !== "removed") return showAccount(c, { text: REFUSALS[result.kind], problem: true }, 409);
    c.set("access", await session.loadAccess(personId, Date.now()));
    const name = methodName(session.site, result.method);
    return showAccount(c, { text: `${name} is removed. Browsers stay signed in until you sign out everywhere.` });
  });
  return routes;
}
