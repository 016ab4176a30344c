import { gzipSync } from "node:zlib";
import { afterAll, afterEach, beforeEach, expect, it } from "vitest";
import { fetcherFor } from "../../bin/fetcher.ts";
import { findIcon, type IconSources } from "../../src/icons/find.ts";
import { sniffIcon } from "../../src/icons/sniff.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { type Site, startSite } from "../site.ts";
import { png } from "./png.ts";

const KEY = "Zk3x9QpL7vB2nM8wR4tY";
const fetcher = fetcherFor(readSettings({ ALLOW_PRIVATE_HOSTS: "127.0.0.1/32" }));
const guarded = fetcherFor(readSettings({}));
let site: Site;
let requests: string[];
beforeEach(async () => {
  [site, requests] = [await startSite(), []];
});
afterEach(() => site.close());
afterAll(() => Promise.all([fetcher.close(), guarded.close()]));

const serve = (path: string, body: Buffer | string, headers = {}) =>
  site.serve((request, response) => {
    requests.push(`${request.url}${request.headers.authorization ?? ""}`);
    response.writeHead(200, headers).end(body);
  }, path);
const find = (sources: Partial<IconSources>, through = fetcher) =>
  findIcon(through, { icon: null, site: null, urls: [`${site.origin}/feed`], ...sources });

it.each([
  ["\xff\xd8\xff\xe0", "image/jpeg"],
  ["GIF89a\x10\0\x10\0", "image/gif"],
  ["RIFF\0\0\0\0WEBPVP8L", "image/webp"],
  ["\0\0\0 ftypavif", "image/avif"],
  ["\0\0\x01\0\x01\0", "image/x-icon"],
  ["GIF89a\x01\0\x01\0", null],
  ["<!doctype html>", null],
])("takes a file that begins with %j for %s", (start, type) => {
  expect(sniffIcon(Buffer.from(start.padEnd(40), "latin1"))).toBe(type);
});

it("prefers the declared icon, and goes by its bytes rather than its header", async () => {
  const icon = serve("/logo", png(), { "content-type": "text/html" });
  expect([await find({ icon }), requests]).toEqual([{ type: "image/png", bytes: png() }, ["/logo"]]);
});

it("takes the best size among those that the front page names", async () => {
  serve(
    "/",
    '<link rel=icon href=a.svg><link rel=icon sizes=16x16 href=s><link rel="Shortcut Icon" sizes=64x64 href=m>',
  );
  serve("/s", png(16));
  serve("/m", png(64));
  expect((await find({}))?.bytes).toEqual(png(64));
});

it.each([
  ["an SVG that is labelled PNG", '<svg xmlns="http://www.w3.org/2000/svg"/>', { "content-type": "image/png" }],
  ["a banner", png(144, 40), {}],
  ["a huge picture", png(30_000), {}],
  ["a large file", png(32, 32, 200_000), {}],
  ["a file that unpacks to a large one", gzipSync(png(32, 32, 200_000)), { "content-encoding": "gzip" }],
  ["an empty file", "", {}],
])("falls back to /favicon.ico from %s", async (_, body, headers) => {
  serve("/favicon.ico", png(16));
  expect((await find({ icon: serve("/logo", body, headers) }))?.bytes).toEqual(png(16));
});

it.each([`/logo?token=${KEY}`, `/logo?u=${KEY}`, `/${KEY}/logo`])(
  "sends no key of the feed, as in %s",
  async (path) => {
    serve("/", `<link rel=icon href="${path}">`);
    serve(path.split("?")[0]!, png());
    serve("/favicon.ico", png(16));
    const urls = [`${site.origin.replace("//", "//ann:pw@")}/feed`, `${site.origin}/feed?key=${KEY}`];
    await find({ urls, icon: site.origin + path, site: `${site.origin}/?key=${KEY}` });
    expect(requests).toEqual(["/", "/favicon.ico"]);
  },
);

it("asks no private address", async () => {
  serve("/", "");
  serve("/favicon.ico", png());
  expect([await find({ icon: serve("/logo", png()) }, guarded), requests]).toEqual([null, []]);
});
