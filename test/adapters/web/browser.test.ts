import axe from "axe-core";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import type { TestEntry } from "../../site.ts";
import { until } from "../../until.ts";
import { useWorld } from "../../world.ts";
import { startMailServer } from "../mail/server.ts";
import { CHROMIUM, launch, newPage, pageOf } from "./browser.ts";
import { clientOf, readerSettings, signInLink } from "./client.ts";

if (!CHROMIUM) process.stderr.write("Skipping the web reader's browser tests: there is no Chromium on PATH.\n");

const PHONE = { viewport: { width: 360, height: 740 } };
const PROSE = "<p>A long sentence about indexes, and what they cost the writer of each row.</p>".repeat(25);
const RICH = `<h1>Part</h1><h4>Detail</h4>${PROSE}<pre><code>${"select * from t; ".repeat(30)}</code></pre>
  <table><tr>${"<th>Heading</th>".repeat(20)}</tr><tr>${"<td>Cell</td>".repeat(20)}</tr></table>
  <blockquote>${"unbroken".repeat(40)}</blockquote><img src="https://pictures.example/a.png" width="3000">`;

describe.skipIf(!CHROMIUM)("the reader in a browser", () => {
  let browser: Browser;
  let mail: Awaited<ReturnType<typeof startMailServer>>;
  const faults: string[] = [];
  const world = useWorld(async () => {
    [browser, mail] = await Promise.all([launch(), startMailServer()]);
    const quiet = { POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" };
    return { ...(await readerSettings()), ...quiet, SMTP_URL: mail.url, MAIL_FROM: "bot@example.com" };
  });
  let home: string;
  beforeAll(() => {
    home = `${world.env.PUBLIC_URL}/`;
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });
  afterAll(() => Promise.all([browser.close(), mail.close()]));

  const press = (on: Page | Locator, name: string) => on.getByRole("button", { name, exact: true }).click();
  const says = (on: Page | Locator, text: string) => on.locator(".notice", { hasText: text }).waitFor();
  const titles = (page: Page) => page.locator("article h2").allTextContents();

  const feedOf = (entries: Partial<TestEntry>[]) =>
    world.site.feed(entries.toReversed().map(world.site.entry).reverse());

  /** A new person, who has opened their feed of these entries, newest first. */
  async function reading(entries: Partial<TestEntry>[], options?: BrowserContextOptions) {
    const [seat, client, feed] = [world.discord.seat(), clientOf(world.env), feedOf(entries)];
    await client.post(await signInLink(seat));
    const followed = entries.length > 0 ? await client.post("/following", { address: feed.url }) : null;
    const page = await pageOf(client, browser, options);
    page.on("pageerror", (error) => faults.push(error.message));
    await page.goto(new URL(followed?.headers.get("location") ?? "/", home).href);
    return { seat, feed, page, article: page.locator("article").first() };
  }

  async function violations(page: Page): Promise<string[]> {
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ preload: false })");
    return violations.map(({ id, nodes }) => `${page.url()} ${id}: ${nodes[0]?.html}`);
  }

  it("loads older articles on scrolling, and offers to try again when that fails", async () => {
    const { page, feed } = await reading(Array(20).fill({ html: PROSE }));
    expect(await titles(page)).toHaveLength(8);
    await page.route(/before=/, (route) => route.abort(), { times: 1 });
    await page.keyboard.press("End");
    await says(page, "could not be reached");
    await page.getByRole("link", { name: "Try again" }).click();
    await until("the end of the stream", async () => {
      await page.keyboard.press("End");
      return page.getByText("That's everything.").isVisible();
    });
    expect(await titles(page)).toEqual(feed.entries.map(({ title }) => title));
  });

  it("signs in, follows, pages, saves and tags without script", async () => {
    const [page, feed] = [await newPage(browser, { javaScriptEnabled: false }), feedOf(Array(9).fill({}))];
    const article = page.locator("article").first();
    await page.goto(await signInLink(world.discord.seat()));
    await press(page, "Sign in");
    await page.getByRole("heading", { name: "Nothing to read yet" }).waitFor();
    await page.getByLabel("The address of a feed").fill(feed.url);
    await press(page, "Follow");
    await page.getByRole("link", { name: "Older" }).click();
    await page.waitForURL(/before=/);
    await press(article, "Save");
    await says(page, "Saved to Read later");
    await article.getByText("Add tags").click();
    await article.getByLabel("Tags, separated by commas").fill("plain");
    await press(article, "Save tags");
    await article.getByRole("link", { name: "plain" }).click();
    await page.waitForURL(/tag=plain/);
    expect(await titles(page)).toEqual([feed.entries[8]!.title]);
  });

  it("saves, tags, marks as read, removes and undoes in place", async () => {
    const { page, article } = await reading([{}]);
    await press(article, "Save");
    await says(article, "Saved to Read later");
    await article.getByText("Add tags").click();
    await page.keyboard.type(`sql, ${"x".repeat(51)}\n`);
    await says(article, "at most 50 characters");
    await article.getByLabel("Tags, separated by commas").fill("SQL, to try");
    await page.keyboard.press("Enter");
    await page.getByRole("navigation").getByRole("link", { name: "to try" }).click();
    await page.waitForURL(/tag=/);
    await press(article, "Mark as read");
    await says(article, "Marked as read");
    await press(article, "Saved");
    await press(article, "Undo");
    await says(article, "Back in Read later");
    expect(await article.locator(".tags a").allTextContents()).toEqual(["sql", "to try"]);
    expect(page.url()).toBe(`${home}?tag=to+try`);
  });

  const counts = (page: Page, text: string) =>
    page
      .locator("#menu .count")
      .first()
      .filter({ hasText: new RegExp(`^${text}`) })
      .waitFor();

  it("marks what is scrolled past in one request, toggles with m, and undoes Mark all as read", async () => {
    const { page, feed, article } = await reading(Array(10).fill({ html: PROSE }));
    const all = feed.entries.map(({ title }) => title);
    await page.getByRole("link", { name: "Unread", exact: true }).click();
    await page.waitForURL(/view=unread/);
    const batches: unknown[] = [];
    page.on("request", (request) => request.url().includes("/read?") && batches.push(request.postData()));
    await page
      .locator("article")
      .nth(3)
      .evaluate((fourth) => fourth.scrollIntoView());
    await counts(page, "7 ");
    expect(batches).toHaveLength(1);

    await page.keyboard.press("k");
    await page.keyboard.press("m");
    await counts(page, "8 ");
    // What was marked as unread by hand stays so when it is passed again.
    await page
      .locator("article")
      .nth(4)
      .evaluate((fifth) => fifth.scrollIntoView());
    await page.locator("article[data-read=true]").nth(2).waitFor();
    await page.getByRole("button", { name: "Mark all as read" }).dispatchEvent("click");
    await page.getByRole("heading", { name: "Nothing unread" }).waitFor();
    expect(await violations(page)).toEqual([]);
    await press(page, "Undo");
    await says(page, "Undone");
    await page.waitForLoadState();
    expect(await titles(page)).toEqual([all[2], ...all.slice(4)]);

    await article.getByRole("link", { name: "Show original" }).dispatchEvent("auxclick");
    await counts(page, "6 ");
    await page.getByRole("switch", { checked: true }).click();
    await says(page, "stay unread until you mark them");
    await page.waitForLoadState();
    await page
      .locator("article")
      .nth(3)
      .evaluate((fourth) => fourth.scrollIntoView());
    await page.keyboard.press("m");
    await counts(page, "5 ");
    expect(await page.locator("article[data-read=true]").count()).toBe(1);
  });

  it("marks by opening and by plain forms without JavaScript", async () => {
    const { page, article } = await reading([{}, {}, {}], { javaScriptEnabled: false });
    const second = await page.locator("article").nth(1).getAttribute("id");
    await press(article, "Mark as read");
    await counts(page, "2 ");
    await page.goto(`${home}articles/${second}`);
    await counts(page, "1 ");
    await page.goto(`${home}?view=unread`);
    await press(page, "Mark all as read");
    await press(page, "Undo");
    await counts(page, "1 ");
  });

  it("expands a teaser, opens its original without a referrer, and mails it", async () => {
    const referrers: unknown[] = [];
    const link = world.site.serve((request, response) => {
      referrers.push(request.headers.referer);
      response.setHeader("content-type", "text/html").end(`<article>${PROSE}<p>The very end.</p></article>`);
    });
    const { page, seat, article } = await reading([{ link, html: "<p>A long sentence…</p>" }]);
    await press(article, "Read the full text");
    await article.getByText("The very end.").waitFor();
    await article.getByRole("link", { name: "Show original" }).click();
    await until("the original to be opened", () => referrers.length === 2);
    expect(referrers).toEqual([undefined, undefined]);

    await page.bringToFront();
    await press(article, "Email");
    await says(article, "your account page");
    const asked = await seat.command("feedkeep email", { address: "ada@example.com" });
    const code = /\d{6}/.exec((await mail.nth("ada@example.com", 0)).text)![0];
    await seat.submit(await seat.click(asked, "Enter code"), { code });
    await press(article, "Email");
    await says(article, "On its way to ada@example.com");
    expect((await mail.nth("ada@example.com", 1)).text).toContain("The very end.");
  });

  it("shows a second person nothing of the first but a public link, until it is revoked", async () => {
    const { page, feed, article } = await reading([{}], { permissions: ["clipboard-read", "clipboard-write"] });
    const [feedView, entry] = [page.url(), await article.getAttribute("id")];
    await article.getByText("Share", { exact: true }).click();
    await press(article, "Create public link");
    await press(article, "Copy");
    await article.getByText("Copied").waitFor();
    const link = await page.evaluate<string>("navigator.clipboard.readText()");
    await page.goto(`${home}?view=shared`);
    const save = await article.getAttribute("id");

    const { page: other } = await reading([]);
    const { word, title } = feed.entries[0]!;
    const paths = ["?view=later", "?view=shared", "following", `articles/${entry}`, `articles/${save}`];
    for (const address of [feedView, ...paths.map((path) => home + path)]) {
      expect(await (await other.request.get(address)).text()).not.toMatch(new RegExp(`${word}|${feed.title}`));
    }
    for (const action of ["remove", "revoke", "share"]) {
      const forged = { form: { do: action }, headers: { origin: world.env.PUBLIC_URL! } };
      expect((await other.request.post(`${home}articles/${save}`, forged)).status()).toBe(404);
    }
    await other.context().clearCookies();
    await other.goto(link);
    expect(await other.locator("h1").textContent()).toBe(title);
    expect(await violations(other)).toEqual([]);

    await article.getByText("Shared", { exact: true }).click();
    await press(article, "Revoke link");
    await says(article, "no longer works");
    expect((await other.reload())!.status()).toBe(404);
  });

  it("follows one of a page's several feeds, unfollows it, and signs out", async () => {
    const { page } = await reading([]);
    const feeds = [world.site.feed(), world.site.feed()];
    const links = feeds.map(
      ({ url, title }) => `<link rel=alternate type=application/rss+xml title="${title}" href=${url}>`,
    );
    const site = world.site.serve((_, response) =>
      response.setHeader("content-type", "text/html").end(`<!doctype html><html><head>${links.join("")}`),
    );
    await page.getByLabel("The address of a feed").fill(site);
    await press(page, "Follow");
    await press(page, `Follow ${feeds[1]!.title}`);
    await page.getByRole("link", { name: "Follow a site" }).click();
    await page.waitForURL(/following/);
    await press(page, `Unfollow ${feeds[1]!.title}`);
    await says(page, "Unfollowed");
    await page.goto(home);
    expect(await titles(page)).toEqual([]);
    await press(page, "Sign out");
    await says(page, "You are signed out");
    expect(await violations(page)).toEqual([]);
  });

  it("is driven by j, k, s, t, o and /", async () => {
    const { page, feed } = await reading(Array(9).fill({ html: PROSE }));
    const focused = (nth: number) => page.locator("article:focus", { hasText: feed.entries[nth]!.word }).waitFor();
    for (let nth = 0; nth < 9; nth++) {
      await page.keyboard.press("j");
      await focused(nth);
    }
    await page.keyboard.press("k");
    await focused(7);
    await page.keyboard.press("s");
    await page.locator(".toast", { hasText: "Saved to Read later" }).waitFor();
    await page.keyboard.type("tjokes\n");
    await page.locator("article").nth(7).getByRole("link", { name: "jokes" }).waitFor();
    const [original] = await Promise.all([page.context().waitForEvent("page"), page.keyboard.press("o")]);
    await original.close();
    await page.keyboard.type("/jokes\n");
    await page.waitForURL(/search=jokes/);
    expect(await titles(page)).toEqual([feed.entries[7]!.title]);
  });

  it("keeps a hostile article as harmless text inside its own box", async () => {
    const asked: unknown[] = [];
    const trap = world.site.serve((request, response) => response.end(void asked.push(request.url)));
    const run = `fetch('${trap}')`;
    const html = `<p onclick="${run}" style="position:fixed;inset:0" class="toast" id="menu">Still readable</p>
      <script>${run}</script><img src="${trap}x" onerror="${run}"><svg onload="${run}"></svg>
      <a href="javascript:${run}">link</a><iframe src="${trap}"></iframe><link rel="stylesheet" href="${trap}">
      <style>@import "${trap}"</style><base href="${trap}"><meta http-equiv="refresh" content="0;${trap}">
      <form action="${trap}"><input name="password"></form><p>https://a.example/"onmouseover="${run}"</p>
      </section></article></main><ul><li><div><li></li></div></li></ul><table><div></table><p>Last words`;
    const title = `"><img src=x onerror="${run}">`;
    const { page, article } = await reading([{ html, title, link: `javascript:${run}` }, {}]);
    await article.getByText("Still readable").click();
    const found = await article
      .locator("header *, .text *")
      .evaluateAll((all) =>
        all.flatMap((element) => [element.localName, ...element.getAttributeNames(), element.getAttribute("href")]),
      );
    const forbidden = /^(on|javascript:|(script|svg|iframe|link|style|base|meta|form|input|id)$)/;
    expect(found.filter((name) => forbidden.test(name ?? ""))).toEqual([]);
    expect(await article.locator(".text").textContent()).toContain("Last words");
    expect(await page.locator("main > article > footer").count()).toBe(2);
    expect(asked).toEqual([]);
    // Even markup that got past the sanitiser would not run.
    await expect(page.addScriptTag({ content: run })).rejects.toThrow(/Content Security Policy/);
  });

  it.each([
    ["a desktop in the light", { colorScheme: "light" }],
    ["a phone in the dark", { colorScheme: "dark", ...PHONE }],
  ] as const)("fits %s, with nothing for axe to find", async (_, options) => {
    const entries = [{ html: RICH }, { title: null }, { title: "מאמר", html: "<p>שלום עולם</p>" }];
    const { page, article } = await reading(entries, options);
    const overflows = (box: Element) => box.scrollWidth > box.clientWidth + 4;
    const boxes = ["html", ".text", "pre", "table"].map((name) => page.locator(name).first().evaluate(overflows));
    expect(await Promise.all(boxes)).toEqual([false, false, true, true]);
    expect(await page.locator(".text:dir(rtl)").count()).toBe(1);

    await page.keyboard.type("ta, b\n");
    await says(article, "Tags saved");
    const rows = await article
      .locator(".actions > *")
      .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top));
    expect(new Set(rows).size).toBe(1);
    await article.getByText("Share", { exact: true }).click();
    const found = await violations(page);
    for (const path of ["following", "?view=shared"]) {
      await page.goto(home + path);
      // On a phone, this opens the menu.
      if (path === "following") await page.keyboard.press("/");
      expect(await page.locator("[role=search] :focus").count()).toBe(path === "following" ? 1 : 0);
      found.push(...(await violations(page)));
    }
    expect(found).toEqual([]);
  });
});
