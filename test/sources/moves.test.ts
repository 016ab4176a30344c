import { expect, it } from "vitest";
import { NO_VALIDATORS } from "../../src/sources/fetcher.ts";
import { item, rss } from "./documents.ts";
import { check, FEED, newFetcher, respond, startSite } from "./site.ts";

const refresh = (content: string) => `<HTML><META HTTP-EQUIV=Refresh CONTENT=${content}></HTML>`;
const podcast = (url: string, title = "Old") => rss(item(title), `<itunes:new-feed-url>${url}</itunes:new-feed-url>`);
const HOME = '<html><link rel="alternate" type="application/rss+xml" href="/new">';

it.each([
  refresh("0;URL=new"),
  refresh(`"5; url='/new'"`),
  respond(200, { refresh: "0; url=/new" }),
  "<redirect><newLocation>/new</newLocation></redirect>",
  podcast("<![CDATA[ /new ]]>"),
  respond(301, { location: "/new", "set-cookie": "unneeded=1" }),
])("moves to the feed that the new address serves %#", async (old) => {
  const [site, fetcher] = [await startSite({ "/old": old, "/new": FEED }), newFetcher()];
  const moved = { url: `${site.origin}/new`, feed: { entries: [{ title: "One" }] } };
  expect(await check(fetcher, `${site.origin}/old`)).toMatchObject(moved);
  expect(await fetcher.find(`${site.origin}/old`)).toMatchObject(moved);
});

it.each(["/old", "/dead", "/circle", "/back", "/empty"])("stays, and asks once, if sent to %s", async (target) => {
  let title = "Old";
  const site = await startSite({
    "/old": (_, response) => void response.end(podcast(target, title)),
    "/circle": podcast("/old"),
    "/back": respond(302, { location: "/old" }),
    "/empty": rss(""),
  });
  const url = `${site.origin}/old`;
  const first = await check(newFetcher(), url);
  [title, site.requests.length] = ["Newer", 0];
  const second = await check(newFetcher(), url, first.validators);
  expect([first.url, second.url, site.paths()]).toEqual([url, url, ["/old"]]);
});

it("stays when the new address works only with the redirect's cookie", async () => {
  const site = await startSite({
    "/old": respond(301, { location: "/new", "set-cookie": "needed=1" }),
    "/new": (request, response) => void response.end(request.headers.cookie ? FEED : "<h1>Sign in</h1>"),
  });
  expect(await check(newFetcher(), `${site.origin}/old`)).toMatchObject({ kind: "feed", url: `${site.origin}/old` });
});

it("searches a page for its feed only when asked to", async () => {
  const site = await startSite({ "/old": refresh("0;url=/home"), "/home": HOME, "/new": FEED });
  const [url, fetcher] = [`${site.origin}/old`, newFetcher()];
  expect((await check(fetcher, url)).cause).toBe("no-feed");
  const found = await fetcher.check(url, NO_VALIDATORS, async () => new Set(), { discover: true });
  expect(found).toMatchObject({ kind: "feed", url: `${site.origin}/new` });
});

it("takes a new address through the guard, and no password to it", async () => {
  const other = await startSite({ "/": FEED });
  const site = await startSite({ "/": refresh(`0;url=${other.origin}/`) });
  const url = `http://ada:hunter2@localhost:${site.port}/`;
  await check(newFetcher({ allowPrivateHosts: ["localhost"] }), url);
  expect(other.requests).toEqual([]);
  expect((await check(newFetcher(), url)).url).toBe(`${other.origin}/`);
  expect(other.requests[0]!.headers.authorization).toBeUndefined();
});

it.each(["/new", "/old"])("keeps its address when a refresh to %s needs the page's cookie", async (target) => {
  const gate = respond(200, { "set-cookie": "seen=1" }, refresh(`0;URL=${target}`));
  const site = await startSite({
    "/old": (request, response) => (request.headers.cookie ? respond(200, {}, FEED) : gate)(request, response),
    "/new": (request, response) => respond(request.headers.cookie ? 200 : 403, {}, FEED)(request, response),
  });
  const [url, fetcher] = [`${site.origin}/old`, newFetcher()];
  const read = { url, feed: { entries: [{ title: "One" }] } };
  expect(await check(fetcher, url)).toMatchObject(read);
  expect(await fetcher.find(url)).toMatchObject(read);
});

it("sends a page's cookie to no other site that it refreshes to", async () => {
  const other = await startSite({ "/new": FEED });
  const target = `http://localhost:${other.port}/new`;
  const site = await startSite({ "/old": respond(200, { "set-cookie": "seen=1" }, refresh(`0;URL=${target}`)) });
  const fetcher = newFetcher({ allowPrivateHosts: ["127.0.0.1", "localhost"] });
  expect(await check(fetcher, `${site.origin}/old`)).toMatchObject({ url: target });
  expect(other.requests.filter(({ headers }) => headers.cookie)).toEqual([]);
});
