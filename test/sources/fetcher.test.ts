import type { RequestListener, ServerResponse } from "node:http";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { until } from "../until.ts";
import { item, read, rss } from "./documents.ts";
import { check, FEED, newFetcher, respond, startSite } from "./site.ts";

const failed = (cause: string, words: RegExp) => ({ kind: "failed", cause, message: expect.stringMatching(words) });
const fetchOne = async (page: Parameters<typeof startSite>[0][string], options = {}) =>
  check(newFetcher(options), `${(await startSite({ "/": page })).origin}/`);

describe("a check", () => {
  it("sends its User-Agent, accepts anything, and sends validators back unchanged", async () => {
    const headers = { etag: 'W/"1"', "last-modified": "Tue, 3 Mar 2026 12:00:00 UTC", "content-type": "text/html" };
    const site = await startSite({
      "/": (request, response) =>
        respond(request.headers["if-none-match"] ? 304 : 200, headers, FEED)(request, response),
    });
    const fetcher = newFetcher();
    const { validators } = await check(fetcher, site.origin);
    expect(await check(fetcher, site.origin, validators)).toMatchObject({ kind: "unchanged", validators });
    expect(site.requests[1]!.headers).toMatchObject({
      "user-agent": "Feedkeep/test",
      accept: expect.stringMatching(/\*\/\*(;q=[\d.]+)?$/),
      "if-none-match": headers.etag,
      "if-modified-since": headers["last-modified"],
    });
  });

  it("sends back a validator that is not ASCII", async () => {
    const headers = { "last-modified": Buffer.from("Вт, 03 мар 2026 12:00:00 GMT").toString("latin1") };
    const [site, fetcher] = [await startSite({ "/": respond(200, headers, Buffer.from(FEED)) }), newFetcher()];
    const { validators } = await check(fetcher, site.origin);
    expect(await check(fetcher, site.origin, validators)).toMatchObject({ kind: "unchanged" });
    expect(site.requests[1]!.headers["if-modified-since"]).toBe(headers["last-modified"]);
  });

  it("retries once when a connection is closed before any response", async () => {
    let requests = 0;
    const page: RequestListener = (request, response) =>
      void (++requests === 1 ? request.destroy() : response.end(FEED));
    expect([(await fetchOne(page)).kind, requests]).toEqual(["feed", 2]);
  });

  it("does not parse the same bytes twice", async () => {
    const [site, fetcher] = [await startSite({ "/": FEED }), newFetcher()];
    const { validators } = await check(fetcher, site.origin);
    expect(await fetcher.check(site.origin, validators, () => Promise.reject(new Error("parsed")))).toMatchObject({
      kind: "unchanged",
    });
  });

  it.each([
    [{ "cache-control": "public, max-age=600", age: "100" }, FEED, 500_000],
    [{ date: "Tue, 03 Mar 2026 12:00:00 GMT", expires: "Tue, 03 Mar 2026 13:00:00 GMT" }, FEED, 3_600_000],
    [{ "cache-control": "max-age=60" }, rss("", "<ttl>20</ttl>"), 1_200_000],
    [{ "cache-control": "no-cache, max-age=600" }, FEED, null],
    [{ expires: "0" }, FEED, null],
  ])("tells how long %j stays fresh", async (headers, body, freshForMs) => {
    expect(await fetchOne(respond(200, headers, body))).toMatchObject({ freshForMs });
  });

  it.each([
    ["gzip", gzipSync(FEED)],
    ["deflate", deflateSync(FEED)],
    ["deflate", deflateRawSync(FEED)],
    ["br", brotliCompressSync(FEED)],
    ["identity", gzipSync(FEED)],
    ["gzip", FEED],
  ])("reads a body labelled %s", async (encoding, body) => {
    expect(await fetchOne(respond(200, { "content-encoding": encoding }, body))).toMatchObject({
      feed: { entries: [{ title: "One" }] },
    });
  });

  it("reads large feeds on another thread, with the same result", async () => {
    const large = rss(
      Array.from({ length: 450 }, (_, id) => item(`№ ${id}`, `<description>${"word ".repeat(500)}</description>`)).join(
        "",
      ),
    );
    const [site, fetcher] = [await startSite({ "/": large }), newFetcher()];
    const { entries } = await read(large, `${site.origin}/`);
    const { rawHash } = entries[0]!;
    const [first, second] = await Promise.all([
      check(fetcher, site.origin),
      check(fetcher, site.origin, undefined, [rawHash]),
    ]);
    expect(first.feed.entries).toEqual(entries);
    expect(second.feed.entries).toEqual([{ unchanged: true, rawHash }, ...entries.slice(1)]);
  });

  it.each([
    [respond(404), failed("status", /not found.*404/)],
    [
      (_: unknown, response: ServerResponse) => void response.writeHead(502).write("x".repeat(300_000)),
      failed("status", /502/),
    ],
    [respond(500), failed("status", /HTTP 500/)],
    [respond(401), failed("status", /password/)],
    [respond(410), failed("gone", /gone for good/)],
    [respond(403), failed("blocked", /blocks this bot/)],
    [respond(503, {}, "<title>Just a moment...</title>"), failed("blocked", /blocks this bot/)],
    [respond(200, {}, "<html><title>Just a moment...</title>"), failed("blocked", /blocks this bot/)],
    [respond(429), failed("busy", /too many requests/)],
    [respond(200, {}, "<h1>Down for maintenance</h1>"), failed("no-feed", /web page/)],
    [respond(302, { location: "/" }), failed("limit", /5 redirects/)],
    [respond(302, { location: "ftp://example.com/" }), failed("invalid-url", /not a web address/)],
    [respond(200, { "content-encoding": "gzip" }, gzipSync(FEED).subarray(0, 40)), failed("network", /damaged/)],
    [respond(200, {}, Buffer.alloc(2_000_001)), failed("limit", /2 MB/)],
    [respond(200, { "content-length": 2_000_001 }), failed("limit", /2 MB/)],
    [respond(200, { "content-encoding": "gzip" }, gzipSync(Buffer.alloc(2_000_001))), failed("limit", /2 MB/)],
    [(request: any) => request.socket.destroy(), failed("network", /closed the connection/)],
  ])("names the cause of failure %#", async (page, failure) => expect(await fetchOne(page)).toMatchObject(failure));

  it("gives up on a server that hangs, before or within the body", async () => {
    for (const page of [() => {}, (_: unknown, response: ServerResponse) => void response.write("<rss>")]) {
      expect(await fetchOne(page, { timeoutMs: 100 })).toEqual(failed("timeout", /0\.1 s/));
    }
  });

  it("ends when the fetcher is closed", async () => {
    const [site, fetcher] = [await startSite({ "/": () => {} }), newFetcher()];
    const result = check(fetcher, site.origin);
    await until("the request", () => site.requests.length);
    await fetcher.close();
    expect(await result).toMatchObject({ kind: "failed" });
  });
});

describe("redirects", () => {
  it.each([
    [301, "/new"],
    [308, "/new"],
    [302, "/old"],
    [307, "/old"],
  ])("after a %i the URL is %s", async (status, path) => {
    const site = await startSite({
      "/old": respond(status, { location: "/new" }),
      "/new": respond(302, { location: "/cdn" }),
      "/cdn": FEED,
    });
    expect(await check(newFetcher(), `${site.origin}/old`)).toMatchObject({ kind: "feed", url: site.origin + path });
  });

  it("returns a moved feed in full", async () => {
    const site = await startSite({
      "/old": respond(301, { location: "/new" }),
      "/new": respond(200, { etag: "1" }, FEED),
    });
    const fetcher = newFetcher();
    const { validators, feed } = await check(fetcher, `${site.origin}/new`);
    expect(await check(fetcher, `${site.origin}/old`, validators, [feed.entries[0].rawHash])).toMatchObject({ feed });
    expect(site.requests.at(-1)!.headers["if-none-match"]).toBeUndefined();
  });

  it("sends a password within its origin only, and never shows it", async () => {
    const other = await startSite({});
    const site = await startSite({
      "/?token=hunter2": (request, response) => respond(302, { location: `${site.origin}/b` })(request, response),
      "/b": respond(302, { location: other.origin }),
    });
    const result = await check(newFetcher(), `http://ada:hunter2%40@127.0.0.1:${site.port}/?token=hunter2`);
    const basic = `Basic ${btoa("ada:hunter2@")}`;
    expect([...site.requests, ...other.requests].map(({ headers }) => headers.authorization)).toEqual([
      basic,
      basic,
      undefined,
    ]);
    expect(JSON.stringify(result)).not.toContain("hunter2");
  });
});

describe("politeness", () => {
  it.each([
    [429, { "retry-after": "120" }, 120_000],
    [503, { date: "Tue, 03 Mar 2026 12:00:00 GMT", "retry-after": "Tue, 03 Mar 2026 12:10:00 GMT" }, 600_000],
    [429, { "retry-after": "9999999" }, 86_400_000],
  ])("leaves a host alone after %i with %j, queued requests included", async (status, headers, waitMs) => {
    const [site, fetcher] = [await startSite({ "/": respond(status, headers) }), newFetcher({ hostConcurrency: 1 })];
    const before = Date.now();
    const [first, second] = await Promise.all([check(fetcher, site.origin), check(fetcher, site.origin)]);
    expect(first.retryAfter.until).toBeGreaterThanOrEqual(before + waitMs);
    expect(first.retryAfter.until).toBeLessThanOrEqual(Date.now() + waitMs);
    expect(second).toMatchObject({ cause: "busy", retryAfter: { host: "127.0.0.1", until: first.retryAfter.until } });
    expect(site.requests).toHaveLength(1);
  });

  it("makes no request while a stored Retry-After lasts", async () => {
    const site = await startSite({ "/": FEED });
    let pause = Date.now() + 60_000;
    const fetcher = newFetcher({ getRetryAfter: async () => pause });
    expect(await fetcher.find(site.origin)).toMatchObject({ cause: "busy", retryAfter: { until: pause } });
    expect(site.requests).toEqual([]);
    pause = Date.now() - 1;
    expect(await fetcher.find(site.origin)).toMatchObject({ kind: "feed" });
  });

  it("keeps to the limit for one host without delaying another", async () => {
    const held: ServerResponse[] = [];
    const site = await startSite({ "/held": (_, response) => void held.push(response), "/": FEED });
    const fetcher = newFetcher({ hostConcurrency: 2 });
    const results = Promise.all([1, 2, 3].map(() => check(fetcher, `${site.origin}/held`)));
    await until("two requests", () => held.length >= 2);
    expect(await check(fetcher, `http://localhost:${site.port}/`)).toMatchObject({ kind: "feed" });
    expect(held).toHaveLength(2);
    for (const response of held.splice(0)) response.end(FEED);
    (await until("the third request", () => held[0])).end(FEED);
    expect((await results).map(({ kind }) => kind)).toEqual(["feed", "feed", "feed"]);
  });

  it("does not count the wait in a host's queue against the time limit", async () => {
    const site = await startSite({ "/hangs": () => {} });
    const fetcher = newFetcher({ hostConcurrency: 1, timeoutMs: 1000 });
    const results = await Promise.all([
      check(fetcher, `${site.origin}/hangs`),
      check(fetcher, `${site.origin}/missing`),
    ]);
    expect(results.map(({ cause }) => cause)).toEqual(["timeout", "status"]);
  });
});

describe("private addresses", () => {
  it.each(["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])(
    "refuses %s, with and without a proxy",
    async (host) => {
      const site = await startSite({ "/": FEED });
      for (const proxy of [{}, { http: site.origin }]) {
        const fetcher = newFetcher({ allowPrivateHosts: [], proxy });
        expect(await fetcher.fetchPage(`http://${host}:${site.port}/`)).toEqual(
          failed("private", /ALLOW_PRIVATE_HOSTS/),
        );
      }
      expect(site.requests).toEqual([]);
    },
  );

  it("refuses a redirect from an allowed name to an address that is not", async () => {
    const closed = await startSite({ "/": FEED });
    const site = await startSite({ "/": respond(302, { location: closed.origin }) });
    expect(
      await check(newFetcher({ allowPrivateHosts: ["localhost"] }), `http://localhost:${site.port}/`),
    ).toMatchObject({ cause: "private" });
    expect([site.requests.length, closed.requests.length]).toEqual([1, 0]);
  });
});

describe("a proxy", () => {
  it("carries requests, except to hosts in NO_PROXY", async () => {
    const site = await startSite({ "/": FEED });
    const proxy = await startSite({ [`${site.origin}/`]: FEED });
    for (const noProxy of ["", "127.0.0.1"]) {
      expect(await check(newFetcher({ proxy: { http: proxy.origin, noProxy } }), site.origin)).toMatchObject({
        kind: "feed",
      });
    }
    expect([proxy.paths(), site.paths()]).toEqual([[`${site.origin}/`], ["/"]]);
  });

  it("is asked for a tunnel to an https address, and named when it refuses", async () => {
    const proxy = await startSite({});
    proxy.server.on("connect", (_, socket) => socket.end("HTTP/1.1 403 Forbidden\r\n\r\n"));
    const fetcher = newFetcher({ proxy: { https: proxy.origin } });
    expect(await check(fetcher, `https://127.0.0.1:${proxy.port}/`)).toEqual(failed("network", /proxy refused/));
  });
});
