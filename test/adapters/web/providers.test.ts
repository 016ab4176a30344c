import axe from "axe-core";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { checkSignIn } from "../../../bin/doctor/sign-in.ts";
import { readSettings } from "../../../src/settings/settings.ts";
import { MINUTE } from "../../../src/time.ts";
import {
  type FakeProvider,
  PROVIDERS,
  type ProviderKind,
  type ProviderUser,
  startFakeProvider,
} from "../../fakes/provider.ts";
import { useWorld } from "../../world.ts";
import { CHROMIUM, launch, newPage } from "./browser.ts";
import { readerSettings, signInLink } from "./client.ts";

const NAMES = { google: "Google", facebook: "Facebook", oidc: "Example ID", discord: "Discord", slack: "Slack" };

describe.skipIf(!CHROMIUM)("signing in with a provider", () => {
  const world = useWorld(async () => ({ ...(await readerSettings()), POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" }));
  const fakes = {} as Record<ProviderKind, FakeProvider>;
  let browser: Browser;
  let home: string;
  let count = 0;

  beforeAll(async () => {
    const chats = { discord: world.discord, slack: world.slack.tokens } as Record<string, { apiUrl: string }>;
    for (const kind of PROVIDERS) fakes[kind] = await startFakeProvider(kind, chats[kind]);
    browser = await launch();
    home = world.env.PUBLIC_URL!;
    await world.restart(() => Object.assign({ SIGN_UP: "open" }, ...Object.values(fakes).map(({ env }) => env)));
  });
  afterEach(async () => {
    vi.useRealTimers();
    for (const fake of Object.values(fakes)) Object.assign(fake, { claims: {}, wrongKey: false, outage: null });
    await Promise.all(browser.contexts().map((context) => context.close()));
  });
  afterAll(() => Promise.all([browser.close(), ...Object.values(fakes).map((fake) => fake.close())]));

  const stranger = (): ProviderUser => ({ id: `9000${++count}`, server: "T0STRANGE", name: `Ada <b>${count}</b>` });
  const address = () => ({ "x-forwarded-for": `192.0.2.${++count % 250}` });
  const notice = (page: Page) => page.locator(".notice").first().innerText();
  const people = async () => (await world.bot.core.store.db.selectFrom("people").select("id").execute()).length;

  const visit = (javaScriptEnabled = false) => newPage(browser, { javaScriptEnabled, extraHTTPHeaders: address() });

  async function press(page: Page, name: string): Promise<void> {
    const control = page.getByRole("link", { name, exact: true }).or(page.getByRole("button", { name, exact: true }));
    await Promise.all([page.waitForEvent("load"), control.click()]);
  }

  async function toConsent(page: Page, kind: ProviderKind, user: ProviderUser, from: string): Promise<void> {
    fakes[kind].user = user;
    await page.goto(home + from);
    await press(page, `Continue with ${NAMES[kind]}`);
  }

  /** A visitor without a browser, who keeps every cookie, even one that the reader deletes. */
  function client() {
    const [cookies, from] = [new Map<string, string>(), address()];
    async function request(url: string, form?: Record<string, string>) {
      const response = await fetch(new URL(url, home), {
        redirect: "manual",
        headers: { ...from, origin: home, cookie: [...cookies].map((pair) => pair.join("=")).join("; ") },
        ...(form && { method: "POST", body: new URLSearchParams(form) }),
      });
      for (const [name, value] of response.headers.getSetCookie().map((line) => line.split(/[=;]/))) {
        if (value) cookies.set(name!, value);
      }
      return { status: response.status, location: response.headers.get("location")!, html: await response.text() };
    }
    const begin = async (kind: ProviderKind, query = "") => (await request(`/auth/${kind}${query}`)).location;
    const beginAttach = async (kind: ProviderKind) =>
      /url=([^"]+)/.exec((await request(`/auth/${kind}/attach`, {})).html)![1]!.replaceAll("&amp;", "&");
    return {
      request,
      begin,
      beginAttach,
      signIn: async (kind: ProviderKind, user: ProviderUser, query = "") =>
        request(fakes[kind].consent(await begin(kind, query), user)),
      attach: async (kind: ProviderKind, user: ProviderUser) =>
        request(fakes[kind].consent(await beginAttach(kind), user)),
      removable: async () =>
        [...(await request("/account")).html.matchAll(/name="method" value="(\w+)"/g)].map(([, key]) => key!),
      remove: (method: string) => request("/account/sign-in-methods/remove", { method }),
    };
  }

  describe.each(PROVIDERS)("%s", (kind) => {
    it("refuses each faulty answer, then gives a newcomer a library to come back to", async () => {
      const [page, user, before] = [await visit(), stranger(), await people()];
      /** Begins with the page's cookies but without loading a page, and gives the provider's address. */
      const begin = async () =>
        (await page.request.get(`${home}/auth/${kind}`, { maxRedirects: 0 })).headers().location!;
      const consent = async () => new URL(fakes[kind].consent(await begin(), user));

      await page.goto(await begin());
      await press(page, "Deny");
      expect(await notice(page)).toContain("You did not give your consent");

      const wrongState = await consent();
      wrongState.searchParams.set("state", wrongState.searchParams.get("state")!.replace(/.{8}$/, "00000000"));
      await page.goto(wrongState.href);
      expect(await notice(page)).toContain("was not asked for in this browser");

      await page.goto(`${await consent()}&iss=https://other.example`);
      expect(await notice(page)).toContain("did not confirm who you are");
      expect(await people()).toBe(before);

      const [newcomer, feed] = [client(), world.site.feed()];
      const used = new URL(fakes[kind].consent(await newcomer.begin(kind), user));
      expect((await newcomer.request(used.href)).location).toBe("/following");
      await newcomer.request("/following", { address: feed.url });

      const replayed = await consent();
      replayed.searchParams.set("code", used.searchParams.get("code")!);
      await page.goto(replayed.href);
      expect(await notice(page)).toContain("did not confirm who you are");

      await toConsent(page, kind, user, "/following?from=link");
      await press(page, "Allow");
      expect(page.url()).toBe(`${home}/following?from=link`);
      expect(await page.locator("main").innerText()).toContain(feed.url);
      expect(await people()).toBe(before + 1);
    });

    it("takes a state once, from its own browser, for its own provider and in time", async () => {
      const [visitor, user] = [client(), stranger()];
      const asked = await visitor.begin(kind);
      const back = () => fakes[kind].consent(asked, user);
      expect((await client().request(back())).status).toBe(400);
      const other = kind === "google" ? "oidc" : "google";
      expect((await visitor.request(back().replace(kind, other))).html).toContain("was not asked for");
      vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 16 * MINUTE });
      expect((await visitor.request(back())).html).toContain("more than 15 minutes old");
      vi.useRealTimers();
      expect((await visitor.request(back())).status).toBe(303);
      expect((await visitor.request(back())).html).toContain("has been used");
    });
  });

  it.each(["google", "oidc", "slack"] as const)(
    "refuses an ID token from %s that is not for this sign-in",
    async (kind) => {
      const faults = [{ iss: "https://other.example" }, { aud: "other" }, { nonce: "other" }, { exp: 1 }];
      for (const fault of [...faults.map((claims) => ({ claims })), { claims: {}, wrongKey: true }]) {
        Object.assign(fakes[kind], fault);
        expect((await client().signIn(kind, stranger())).status, JSON.stringify(fault)).toBe(400);
      }
    },
  );

  it("keeps apart two people with one subject and one e-mail address at two issuers", async () => {
    const [user, before] = [stranger(), await people()];
    for (const kind of ["google", "oidc", "facebook"] as const) await client().signIn(kind, user);
    expect(await people()).toBe(before + 3);
  });

  it("returns only to its own pages", async () => {
    const user = stranger();
    await client().signIn("google", user);
    const elsewhere = [
      "//other.example",
      "/\\other.example",
      "https://other.example",
      "/\t/a",
      "/a/../sign-in/b",
      "/sign-in/b",
    ];
    for (const next of elsewhere) {
      expect((await client().signIn("google", user, `?${new URLSearchParams({ next })}`)).location, next).toBe("/");
    }
  });

  it("lets the first of two tabs finish, and stores nothing for a sign-in that is only begun", async () => {
    const states = () => world.bot.core.store.db.selectFrom("usedStates").selectAll().execute();
    const [visitor, before] = [client(), await states()];
    const first = await visitor.begin("google");
    await visitor.begin("google");
    expect(await states()).toEqual(before);
    expect((await visitor.request(fakes.google.consent(first, stranger()))).location).toBe("/following");
  });

  it("attaches and removes on the account page, with or without a script", async () => {
    const [page, user] = [await visit(), stranger()];
    await page.goto(await signInLink(world.discord.seat()));
    await press(page, "Sign in");
    await page.goto(`${home}/account`);
    const section = page.locator("#sign-in-methods");
    expect(await section.getByRole("button", { name: "Remove" }).count()).toBe(0);
    fakes.google.user = user;
    await page.getByRole("button", { name: "Attach Google" }).click();
    await page.getByText("Allow", { exact: true }).waitFor();
    await press(page, "Allow");
    expect(await section.innerText()).toContain(user.name);

    const other = await visit(true);
    await other.goto(home);
    await other.evaluate(axe.source);
    expect(await other.evaluate("axe.run().then(({ violations }) => violations.map(({ id }) => id))")).toEqual([]);
    await toConsent(other, "google", user, "/account");
    await press(other, "Allow");
    await press(other, "Remove Discord");
    expect(await notice(other)).toContain("Discord is removed");
    expect(await other.locator("#sign-in-methods li").count()).toBe(1);
  });

  it("refuses to attach what another person has, or after signing out everywhere", async () => {
    const [visitor, user, taken, seat] = [client(), stranger(), stranger(), world.discord.seat()];
    await client().signIn("oidc", taken);
    await signInLink(seat);
    await visitor.signIn("google", user);
    expect((await visitor.request("/auth/oidc/attach")).status).toBe(404);
    expect((await client().request("/auth/oidc/attach", {})).status).toBe(403);
    expect((await visitor.attach("oidc", taken)).html).toContain("opens another library");
    expect((await visitor.attach("discord", seat.account)).html).toContain("use a link code");

    const pending = await visitor.beginAttach("facebook");
    const elsewhere = client();
    await elsewhere.signIn("google", user);
    await elsewhere.request("/sign-out", { where: "everywhere" });
    expect((await visitor.request(fakes.facebook.consent(pending, stranger()))).html).toContain("You were signed out");
    await visitor.signIn("google", user);
    expect(await visitor.removable()).toEqual([]);
  });

  it("keeps one way in when two are removed at once", async () => {
    const visitor = client();
    await visitor.signIn("google", stranger());
    await visitor.attach("slack", stranger());
    const answers = await Promise.all((await visitor.removable()).map(visitor.remove));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  });

  it("tells doctor of each provider's redirect address, and of a wrong secret or issuer", async () => {
    const check = (changes = {}) => checkSignIn(readSettings({ ...world.env, ...changes }));
    expect(await check()).toMatchObject([
      ...PROVIDERS.map((kind) => ({ level: "ok", next: expect.stringContaining(`${home}/auth/${kind}/callback`) })),
      { level: "warning", text: expect.stringContaining("ALLOW_PRIVATE_HOSTS") },
    ]);
    const secrets = PROVIDERS.map((kind) => `${kind.toUpperCase()}_CLIENT_SECRET`);
    const findings = await check(Object.fromEntries(secrets.map((name) => [name, "wrong"])));
    expect(findings.slice(0, 5)).toMatchObject(secrets.map((name) => ({ text: expect.stringContaining(name) })));
    const [, , renamed] = await check({ OIDC_ISSUER: fakes.oidc.origin.replace("127.0.0.1", "localhost") });
    expect(renamed!.text).toContain(`it calls itself ${fakes.oidc.origin}`);
    expect(world.logs.join()).toContain("anyone who signs up can read");
  });

  describe("with sign-up closed", () => {
    beforeAll(async () => {
      fakes.oidc.outage = "silence";
      await world.restart(() => ({ SIGN_UP: "closed" }));
    });

    it("starts while a provider is down, says so, and uses it once it is back", async () => {
      fakes.oidc.outage = "error";
      const { status, html } = await client().request("/auth/oidc");
      expect(status).toBe(503);
      expect(html).toMatch(/Example ID cannot be reached[\s\S]+Continue with Google/);
      fakes.oidc.outage = null;
      expect(await client().begin("oidc")).toContain(fakes.oidc.origin);
    });

    it.each(PROVIDERS)("turns away a stranger from %s, and stores nothing", async (kind) => {
      await world.follow(world.discord.seat());
      const before = await people();
      const { status, html } = await client().signIn(kind, { ...stranger(), guilds: ["777"] });
      expect([status, await people()]).toEqual([403, before]);
      expect(html).toContain("not open to newcomers");
    });

    it.each(["discord", "slack"] as const)(
      "leads a member of %s to the library and channels of their chat",
      async (kind) => {
        const [seat, visitor, user] = [world[kind].seat({ name: `news-${kind}` }), client(), stranger()];
        await world.follow(seat);
        expect((await visitor.signIn(kind, seat.account)).location).toBe("/");
        expect((await visitor.request("/")).html).toContain(`#news-${kind}`);
        const before = await people();
        await signInLink(seat);
        await visitor.attach("google", user);
        expect((await client().signIn("google", user)).status).toBe(303);
        expect(await people()).toBe(before);
      },
    );
  });

  it("finds a Discord member among more than 20 servers, and takes no listed server on trust", async () => {
    const [seat, visitor] = [world.discord.seat({ name: "among-many" }), client()];
    const guilds = ["777", seat.channel.server];
    const servers = [...Array.from({ length: 20 }, (_, i) => String(100 + i)), seat.channel.server];
    await world.follow(seat);
    await world.restart(() => ({ ALLOWED_SERVERS: servers.join() }));
    expect(await visitor.begin("discord")).toContain("scope=identify+guilds");
    expect((await visitor.signIn("discord", { ...stranger(), guilds })).status).toBe(403);
    expect((await visitor.signIn("discord", { ...seat.account, guilds })).status).toBe(303);
    expect((await visitor.request("/")).html).toContain("#among-many");
    const stored = world.bot.core.store.db
      .selectFrom("visits")
      .select("server")
      .distinct()
      .where("server", "in", guilds);
    expect(await stored.execute()).toEqual([{ server: seat.channel.server }]);
  });

  it("lets no provider round ALLOWED_SERVERS, and keeps the account that admits a member", async () => {
    const [seat, earlier, member] = [world.discord.seat(), client(), client()];
    await world.restart(() => ({ SIGN_UP: "open", ALLOWED_SERVERS: seat.channel.server }));
    for (const kind of PROVIDERS) expect((await client().signIn(kind, stranger())).status, kind).toBe(403);
    expect((await client().signIn("slack", world.slack.seat().account)).status).toBe(403);

    const { subject } = await world.bot.core.store.db
      .selectFrom("providerAccounts")
      .select("subject")
      .where("issuer", "=", fakes.oidc.origin)
      .executeTakeFirstOrThrow();
    expect((await earlier.signIn("oidc", { id: subject })).status).toBe(303);
    expect((await earlier.request("/following")).status).toBe(403);

    await member.signIn("discord", seat.account);
    await member.attach("google", stranger());
    const [discord, google] = await member.removable();
    expect((await member.remove(discord!)).status).toBe(409);
    expect((await member.remove(google!)).status).toBe(200);
    expect(world.logs.join()).not.toContain("secret-of-");
  });
});
