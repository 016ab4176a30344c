import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { brotliCompressSync, constants, deflateSync, gzipSync } from "node:zlib";
import { expect, it, onTestFinished } from "vitest";
import { readSettings, secretsOf } from "../../../src/settings/settings.ts";
import { item, rss } from "../documents.ts";
import { check, FEED, newFetcher, respond, startSite } from "../site.ts";

async function answering(bytes: string) {
  const server = createServer((socket) => socket.on("error", () => {}).once("data", () => socket.end(bytes, "latin1")));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return check(newFetcher(), `http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
}
const ok = (headers: string, body = FEED) => `HTTP/1.1 200 OK\r\n${headers}\r\n\r\n${body}`;
const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`;
const CHUNKED = "Transfer-Encoding: chunked";
const [gzip, deflate, br] = [gzipSync, deflateSync, brotliCompressSync].map((pack) => pack(FEED).toString("latin1"));
const unfinished = gzipSync(FEED, { finishFlush: constants.Z_SYNC_FLUSH }).toString("latin1");
const WARNING = "<br />\n<b>Notice</b>: Undefined index in <b>feed.php</b><br />\n";

it.each(
  Object.entries({
    "a control character": ok("X-Id: a\x02b\0"),
    "a space before a colon": ok("Server : old\r\nBad Name: 1\r\nno colon"),
    "bare line feeds and a folded line": `HTTP/1.1 200 OK\nX-Long: a\n b\n\n${FEED}`,
    "an odd status line": `\r\nhttp/1.1  200OK\r\n\r\n${FEED}`,
    "two lengths": ok(`Content-Length: 9\r\nContent-Length: ${FEED.length}`),
    "too short a length": ok("Content-Length: 70"),
    "too long a length": ok("Content-Length: 7000"),
    "a length and chunks": ok(`Content-Length: 5\r\n${CHUNKED}`, `${chunk(FEED)}0\r\n\r\n`),
    "no last chunk": ok(CHUNKED, chunk(FEED)),
    "a damaged last chunk": ok(CHUNKED, `${chunk(FEED)}done`),
    "a JSON feed and no last chunk": ok(
      CHUNKED,
      chunk('{"version":"https://jsonfeed.org/version/1.1","items":[{"id":"1","title":"One"}]}'),
    ),
    "gzip and too short a length": ok("Content-Length: 30", gzip),
    "an interim response": `HTTP/1.1 103 Early Hints\r\nLink : </a>\r\n\r\n${ok("Content-Length: many")}`,
    "an unfinished gzip stream": ok(CHUNKED, chunk(unfinished)),
    "no gzip trailer": ok("Content-Encoding: gzip", gzip!.slice(0, -8)),
    "text around gzip": ok("Content-Encoding: gzip", `${WARNING}${gzip}cached`),
    "text around deflate": ok("Content-Encoding: deflate", `\r\n${deflate}cached`),
    "text around brotli": ok("Content-Encoding: br", `${WARNING}${br}cached`),
  }),
)("reads a response with %s", async (_, bytes) => {
  expect(await answering(bytes)).toMatchObject({ feed: { entries: [{ title: "One" }] } });
});

it("reads a feed that is followed by a reset", async () => {
  const site = await startSite({
    "/": ({ socket }, response) => void response.write(FEED, () => socket.resetAndDestroy()),
  });
  expect((await check(newFetcher(), site.origin)).feed.entries).toHaveLength(1);
});

it("never takes a cut-off document for whole", async () => {
  const cut = rss(item("One") + item("Two")).slice(0, -30);
  const quoting = `<rss><channel>${item("One")}<item><description><![CDATA[</rss>`;
  for (const bytes of [ok(CHUNKED, chunk(cut)), ok("Content-Length : 900", cut), ok(CHUNKED, chunk(quoting))])
    expect((await answering(bytes)).message).toContain("closed the connection");
  expect(await answering(ok("ETag: 1", cut))).toMatchObject({ kind: "feed", validators: { etag: null } });
});

it.each([/^\*\/\*$/, /text\/html/])("finds and remembers an Accept header like %s", async (wanted) => {
  const site = await startSite({ "/": (q, r) => respond(wanted.test(q.headers.accept!) ? 200 : 406, {}, FEED)(q, r) });
  const fetcher = newFetcher();
  await check(fetcher, site.origin);
  site.requests.length = 0;
  expect([(await check(fetcher, site.origin)).kind, site.requests.length]).toEqual(["feed", 1]);
});

it("sends a redirect's cookies where they belong, for one fetch", async () => {
  const cookies = ["a=1", "b=2; Path=/other", "c=3; Secure", "d=4; Max-Age=0", "e=5; Domain=localhost"];
  const site = await startSite({
    "/": (q, r) =>
      respond(302, q.headers.cookie ? { location: elsewhere } : { location: "/", "set-cookie": cookies })(q, r),
    "/feed": FEED,
  });
  const [elsewhere, fetcher] = [`http://localhost:${site.port}/feed`, newFetcher()];
  for (const _ of [1, 2]) expect((await check(fetcher, site.origin)).kind).toBe("feed");
  expect(site.requests.map(({ headers }) => headers.cookie ?? "")).toEqual(["", "a=1", "", "", "a=1", ""]);
});

const overriding = (HOST_OVERRIDES: string) =>
  newFetcher({ hostOverrides: readSettings({ HOST_OVERRIDES }).HOST_OVERRIDES });

it("sends a host's own headers to it alone, and over http only when told to", async () => {
  const site = await startSite({
    "/": (q, r) => respond(302, { location: `http://localhost:${site.port}/feed` })(q, r),
    "/feed": FEED,
  });
  await check(overriding("http://127.0.0.1 User-Agent: A|B (c; d) | 127.0.0.1 Cookie: id=1"), site.origin);
  expect(site.requests.map(({ headers }) => [headers["user-agent"], headers.cookie])).toEqual([
    ["A|B (c; d)", undefined],
    ["Feedkeep/test", undefined],
  ]);
});

it("uses a host's own proxy, and does not count its failure as the bot being offline", async () => {
  const site = await startSite({});
  const proxy = await startSite({ [`${site.origin}/`]: FEED, [`${site.origin}/denied`]: respond(407) });
  const fetcher = overriding(`127.0.0.1 Proxy: ${proxy.origin}`);
  expect((await check(fetcher, site.origin)).kind).toBe("feed");
  expect(await check(fetcher, `${site.origin}/denied`)).toMatchObject({
    cause: "network",
    message: expect.stringContaining("HOST_OVERRIDES"),
  });
});

it("shows no value of HOST_OVERRIDES", () => {
  const wrong = "hunter2 | a.example/x Cookie: hunter2 | a.example Host: hunter2 | a.example Proxy: socks5://hunter2";
  expect(() => readSettings({ HOST_OVERRIDES: wrong })).toThrow(/^(?!.*hunter2).*rule 1.*rule 2.*rule 3.*rule 4/s);
  const settings = readSettings({ HOST_OVERRIDES: "a.example Cookie: a=hunter2; b=1\nb.example Proxy: u:hunter3@p" });
  expect(secretsOf(settings)).toEqual(expect.arrayContaining(["hunter2", "hunter3"]));
});

it("reads a whole feed with too long a length while the connection stays open", async () => {
  const site = await startSite({ "/": (_, response) => void response.setHeader("content-length", 9999).write(FEED) });
  expect(await check(newFetcher({ timeoutMs: 600_000 }), `${site.origin}/`)).toMatchObject({ kind: "feed" });
});
