import { describe, expect, it } from "vitest";
import { toPageUrl } from "../../../src/text/url/page-url.ts";
import { check, FEED, newFetcher, respond, startSite } from "../site.ts";

const articles = [1, 2, 3, 4, 5].map(
  (n) => `<article><h2><a href="/story-${n}">The story numbered ${n}</a></h2></article>`,
);
const page = (head = "") =>
  respond(200, { "content-type": "text/html" }, `<html><head>${head}</head><body>${articles.join("")}</body></html>`);
const followed = (address: string) => toPageUrl({ address, selector: "auto" });

describe("robots.txt", () => {
  it.each([
    ["User-agent: *\nDisallow: /news", "failed"],
    ["User-agent: *\nDisallow: /\nAllow: /news$", "feed"],
    ["User-agent: *\nDisallow: /\n\nUser-agent: feedkeep\nDisallow:", "feed"],
    ["User-agent: *\nDisallow:\n\nUser-agent: Feedkeep\nDisallow: /n*s", "failed"],
    ["\ufeffUser-agent: *\nDisallow: /", "failed"],
    ["User-agent: Otherbot\nDisallow: /", "feed"],
    [respond(404), "feed"],
    [respond(403), "feed"],
  ])("decides case %#", async (robots, kind) => {
    const site = await startSite({ "/robots.txt": robots, "/news": page() });
    expect((await check(newFetcher(), followed(`${site.origin}/news`))).kind).toBe(kind);
    expect(site.paths().includes("/news")).toBe(kind === "feed");
  });

  it("makes a check wait while it has a server error, and is then kept", async () => {
    const pages = { "/robots.txt": respond(500), "/news": page() };
    const [site, fetcher] = [await startSite(pages), newFetcher()];
    const url = followed(`${site.origin}/news`);
    expect((await check(fetcher, url)).message).toMatch(/robots\.txt.*Try again later/);
    pages["/robots.txt"] = respond(200);
    const { validators } = await check(fetcher, url);
    expect((await check(fetcher, url, validators)).kind).toBe("unchanged");
    expect(site.paths()).toEqual(["/robots.txt", "/robots.txt", "/news", "/news"]);
  });

  it("is minded on the site that a page redirects to, also for an offer", async () => {
    const target = await startSite({ "/robots.txt": "User-agent: *\nDisallow: /", "/news": page() });
    const site = await startSite({ "/news": respond(302, { location: `${target.origin}/news` }) });
    const refused = { kind: "failed", message: expect.stringContaining("robots.txt of 127.0.0.1 does not allow") };
    expect(await check(newFetcher(), followed(`${site.origin}/news`))).toMatchObject(refused);
    expect(target.paths()).toEqual(["/robots.txt"]);
    expect(await newFetcher().find(`${site.origin}/news`)).toMatchObject(refused);
  });
});

it("keeps a page's selector when the page moves", async () => {
  const { origin } = await startSite({ "/old": respond(301, { location: "/new" }), "/new": page() });
  const moved = await check(newFetcher(), toPageUrl({ address: `${origin}/old`, selector: "html > body" }));
  expect(moved.url).toBe(`${origin}/new#feedkeep-page=html+%3E+body`);
});

it("reports a feed that a page names only if it works", async () => {
  const naming = (path: string) => page(`<link rel="alternate" type="application/rss+xml" href="${path}">`);
  const { origin } = await startSite({ "/a": naming("/real"), "/b": naming("/missing"), "/real": FEED });
  const fetcher = newFetcher();
  expect((await check(fetcher, followed(`${origin}/a`))).feed.page.feedUrl).toBe(`${origin}/real`);
  expect((await check(fetcher, followed(`${origin}/b`))).feed.page.feedUrl).toBeNull();
  expect(await fetcher.find(`${origin}/b`)).toMatchObject({ kind: "lists", namesFeed: true });
  expect(await fetcher.find(`${origin}/real`, "auto")).toMatchObject({ kind: "feed", url: `${origin}/real` });
});

it("fetches nothing from a host that the address guard refuses", async () => {
  const site = await startSite({ "/news": page() });
  expect(await newFetcher({ allowPrivateHosts: [] }).find(`${site.origin}/news`, "auto")).toMatchObject({
    cause: "private",
  });
  expect(site.paths()).toEqual([]);
});
