import { expect, it } from "vitest";
import { findFirstFeed } from "../../../src/sources/find/find.ts";
import { FEED, newFetcher, respond, startSite } from "../site.ts";

const link = (href: string, title = "", type = "rss") =>
  `<link rel="alternate" type="application/${type}+xml" title="${title}" href="${href}">`;

it("fetches a feed once, however its URL was typed", async () => {
  const site = await startSite({ "/rss?a=1&b=2": FEED });
  expect(await newFetcher().find(` <feed://127.0.0.1:${site.port}/rss?a=1&amp;b=2> `)).toMatchObject({
    kind: "feed",
    url: `${site.origin}/rss?a=1&b=2`,
  });
  expect(site.requests).toHaveLength(1);
});

it("takes a page's only feed, passing over comments, other formats and other alternates", async () => {
  const others =
    '<link rel="alternate" type="application/json" href="/wp-json/posts/1"><link rel="alternate" hreflang="de" href="/de">';
  const page = `<base href="/blog/">${others}${link("/comments/feed", "Comments Feed")}${link("rss.xml", "RSS")}${link("atom.xml", "Atom", "atom")}`;
  const site = await startSite({ "/": page, "/blog/rss.xml": FEED });
  expect(await newFetcher().find(site.origin)).toMatchObject({ kind: "feed", url: `${site.origin}/blog/rss.xml` });
  expect(site.paths()).toEqual(["/", "/blog/rss.xml"]);
});

it("offers a choice of several feeds, comment feeds last", async () => {
  const site = await startSite({
    "/": link("/c", "Comments on Locks") + link("/all", "All") + link("/sql", "SQL"),
    "/all": FEED,
  });
  expect(await newFetcher().find(site.origin)).toMatchObject({
    choices: [{ title: "All" }, { title: "SQL" }, { url: `${site.origin}/c` }],
  });
  expect(await findFirstFeed(newFetcher(), site.origin)).toMatchObject({ url: `${site.origin}/all` });
});

it.each([
  [
    "the first usual place that is a feed",
    { "/blog/feed": "<p>No", "/blog/atom.xml": FEED, "/blog/rss": FEED },
    "/blog/atom.xml",
  ],
  ["the top of the site", { "/feed.json": FEED }, "/feed.json"],
  ["an ordinary link", { "/blog": '<a href="/news.rss">Subscribe</a>', "/news.rss": FEED }, "/news.rss"],
  ["a usual place when the declared feed is dead", { "/blog": link("/dead"), "/blog/feed": FEED }, "/blog/feed"],
])("falls back on %s", async (_, pages, path) => {
  const site = await startSite({ "/blog": "<h1>Blog</h1>", ...pages });
  expect(await newFetcher().find(`${site.origin}/blog`)).toMatchObject({ url: site.origin + path });
});

it("tries a site rule first, and the page's own links when it fails", async () => {
  const site = await startSite({ "/@ada.rss": FEED, "/@bob": link("/bob.xml"), "/bob.xml": FEED });
  for (const name of ["ada", "bob"])
    expect(await newFetcher().find(`${site.origin}/@${name}`)).toMatchObject({ kind: "feed" });
  expect(site.paths()).toEqual(["/@ada.rss", "/@bob.rss", "/@bob", "/bob.xml"]);
});

it("says why nothing was found", async () => {
  const site = await startSite({ "/": "<h1>Shop</h1>", "/blog": link("/closed"), "/closed": respond(403) });
  const fetcher = newFetcher();
  expect(await fetcher.find("my blog")).toMatchObject({ cause: "invalid-url" });
  expect(await fetcher.find(site.origin)).toMatchObject({
    cause: "no-feed",
    message: expect.stringContaining("links to no feed"),
  });
  expect(await fetcher.find(`${site.origin}/blog`)).toMatchObject({ cause: "blocked" });
});

it("stops guessing when the site is rate limiting", async () => {
  const site = await startSite({ "/": "<h1>Blog</h1>", "/feed": respond(429) });
  expect(await newFetcher().find(site.origin)).toMatchObject({ cause: "busy" });
  expect(site.paths()).toEqual(["/", "/feed"]);
});
