import { Hono } from "hono";
import type { Core } from "../../../src/core.ts";
import { createRateLimiter } from "../../../src/people/rate-limit.ts";
import { attachMethod } from "../../../src/profile/providers/methods.ts";
import type { Credential } from "../../../src/profile/providers/provider-accounts.ts";
import { signInOrSignUp } from "../../../src/profile/providers/sign-up.ts";
import { consumeState } from "../../../src/profile/providers/used-states.ts";
import { type Provider, redirectUri } from "../../../src/settings/providers.ts";
import { readTokenCookie, setTokenCookie } from "../cookie.ts";
import { leavingPage, notAttachedPage } from "../pages/providers.ts";
import { signInPage } from "../pages/sign-in.ts";
import { type Attempt, startAttempt, takeAttempt } from "../providers/attempt.ts";
import type { ProviderClient } from "../providers/client.ts";
import { describeFailure, isOutage } from "../providers/failure.ts";
import { explain, type Refusal } from "../providers/refusals.ts";
import { safeReturnPath } from "../providers/return-path.ts";
import type { Session } from "../session.ts";
import type { Env, RequestContext } from "../site.ts";

/** For one network address. Each writes a row and makes a request to the provider. */
const CALLBACKS_PER_MINUTE = 60;

/** The trip to each provider that is set up, and back: to sign in, or to attach it to a library. */
export function providerRoutes(core: Core, session: Session): Hono<Env> {
  const routes = new Hono<Env>();
  for (const provider of session.site.providers)
    routes.route(`/auth/${provider.id}`, routesOf(provider, core, session));
  return routes;
}

function routesOf(provider: Provider, core: Core, { site, identified }: Session): Hono<Env> {
  const { store, settings, log } = core;
  const routes = new Hono<Env>();
  const consumeCallback = createRateLimiter(CALLBACKS_PER_MINUTE);
  let loaded: Promise<ProviderClient> | undefined;

  function client(): Promise<ProviderClient> {
    loaded ??= import("../providers/client.ts").then(({ createProviderClient }) =>
      createProviderClient(provider, settings, redirectUri(site.url, provider)),
    );
    return loaded;
  }

  function refuse(c: RequestContext, refusal: Refusal, next?: string): Response | Promise<Response> {
    const [status, text] = explain(refusal, provider);
    const page = c.var.personId
      ? notAttachedPage(site, text)
      : signInPage(site, { text, problem: true }, { next: safeReturnPath(next) });
    return c.html(page, status);
  }

  function logFailure(error: unknown): void {
    log.warn(`Signing in with ${provider.name} failed: ${describeFailure(error)}. feedkeep doctor checks its set-up.`);
  }

  /** The provider's page to send the browser to. Null when the provider cannot be reached. */
  async function begin(c: RequestContext, wanted: Pick<Attempt, "purpose" | "next">): Promise<string | null> {
    const { checks } = startAttempt(c, site, provider, wanted, Date.now());
    return (await client()).authorizationUrl(checks).catch((error: unknown) => {
      logFailure(error);
      return null;
    });
  }

  async function identify(c: RequestContext, { checks, expiresAt }: Attempt): Promise<Credential | Refusal> {
    if (consumeCallback(c.var.visitor, 1, Date.now()) > 0) return { kind: "too-fast" };
    if (!(await consumeState(store, checks.state, expiresAt))) return { kind: "wrong-state" };
    if (c.req.query("error") === "access_denied") return { kind: "declined" };
    return (await client()).identify(new URL(c.req.url).search, checks).catch((error: unknown): Refusal => {
      logFailure(error);
      return { kind: isOutage(error) ? "down" : "invalid" };
    });
  }

  // A link, since the policy `form-action 'self'` makes Chromium block a form's redirect to another site.
  routes.get("/", async (c) => {
    const next = safeReturnPath(c.req.query("next"));
    if (c.var.personId) return c.redirect(site.base + next, 303);
    const url = await begin(c, { purpose: "sign-in", next });
    return url ? c.redirect(url, 303) : refuse(c, { kind: "down" }, next);
  });

  routes.post("/attach", identified, async (c) => {
    const url = await begin(c, { purpose: "attach", next: "/account" });
    return url ? c.html(leavingPage(site, provider, url)) : refuse(c, { kind: "down" });
  });

  routes.get("/callback", async (c) => {
    const attempt = takeAttempt(c, site, provider, Date.now());
    if (!attempt) return refuse(c, { kind: "wrong-state" });
    const [next, session] = [safeReturnPath(attempt.next), readTokenCookie(c, site)];
    const credential = await identify(c, attempt);
    if (credential.kind !== "provider" && credential.kind !== "chat") return refuse(c, credential, next);

    if (attempt.purpose === "attach") {
      const kind = await attachMethod(core, session ?? "", credential, Date.now());
      return kind === "attached" ? c.redirect(site.base + next, 303) : refuse(c, { kind }, next);
    }
    const arrival = { credential, visitor: c.var.visitor, formerSession: session };
    const result = await signInOrSignUp(core, arrival, Date.now());
    if (result.kind !== "signed-in") return refuse(c, result, next);
    setTokenCookie(c, site, result.session);
    // Someone who has just signed up has nothing to read, and may see none of the pages that a link could name.
    return c.redirect(site.base + (result.signedUp ? "/following" : next), 303);
  });

  return routes;
}
