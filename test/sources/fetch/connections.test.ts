import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { constants, createSecureServer, type Http2ServerRequest, type Http2ServerResponse } from "node:http2";
import type { AddressInfo, Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { createServer, type TLSSocket } from "node:tls";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { until } from "../../until.ts";
import { check, FEED, newFetcher } from "../site.ts";
import { startNameServer } from "./name-server.ts";

const folder = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(() => rmSync(folder, { recursive: true }));
const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
const SUBJECTS = {
  name: "/CN=other.test -addext subjectAltName=DNS:site.test",
  address: "/CN=test -addext subjectAltName=IP:127.0.0.1",
  subject: "/CN=site.test",
};
const noOpenssl = Object.entries(SUBJECTS).some(([file, subject]) => {
  const words = `${request} -keyout ${file}.key -out ${file}.pem -subj ${subject}`.split(" ");
  return spawnSync("openssl", words, { cwd: folder }).status !== 0;
});
const keys = (file = "name") => ({
  key: readFileSync(join(folder, `${file}.key`)),
  cert: readFileSync(join(folder, `${file}.pem`)),
});

async function listen(server: Server, options = {}) {
  const handshakes: { resumed: boolean; closed: boolean }[] = [];
  server.prependListener("secureConnection", (socket: TLSSocket) => {
    const handshake = { resumed: socket.isSessionReused(), closed: false };
    handshakes.push(handshake);
    socket.on("error", () => {}).on("close", () => (handshake.closed = true));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const dns = (await startNameServer(() => ["127.0.0.1"])).options;
  const fetcher = newFetcher({ dns, ca: String(keys().cert), ...options });
  const { port } = server.address() as AddressInfo;
  const post = (form: Record<string, string>) => fetcher.postForm(`https://site.test:${port}/`, form);
  return { handshakes, post, get: (host = "site.test") => check(fetcher, `https://${host}:${port}/`) };
}

type Page = (request: Http2ServerRequest, response: Http2ServerResponse) => unknown;
const sendFeed: Page = (_, response) => response.end(FEED);

async function startHttp2(overHttp2: Page, overHttp1?: Page, options = {}) {
  const versions: number[] = [];
  const server = createSecureServer({ ...keys(), allowHTTP1: Boolean(overHttp1) }, (request, response) => {
    versions.push(request.httpVersionMajor);
    (request.httpVersionMajor === 2 ? overHttp2 : overHttp1!)(request, response);
  });
  return { versions, ...(await listen(server, options)) };
}

describe.skipIf(noOpenssl)("connections", () => {
  it("carry a form over HTTP/2", async () => {
    const received: string[] = [];
    const { post, versions } = await startHttp2(async (request, response) => {
      received.push(`${request.method} ${await text(request)}`);
      response.writeHead(202).end();
    });
    expect(await post({ topic: "a&é" })).toEqual({ kind: "accepted" });
    expect([received, versions]).toEqual([["POST topic=a%26%C3%A9"], [2]]);
  });

  it("are closed after a host's only feed, and resumed and kept when it has more", async () => {
    const { get, handshakes, versions } = await startHttp2(sendFeed);
    expect((await get()).kind).toBe("feed");
    await until("the connection to close", () => handshakes[0]!.closed);
    await get();
    await Promise.all([get(), get(), get()]);
    expect([handshakes.map(({ resumed }) => resumed), versions]).toEqual([
      [false, true],
      [2, 2, 2, 2, 2],
    ]);
  });

  it("are refused when the certificate is for another name, each time", async () => {
    const { get, versions } = await startHttp2(sendFeed);
    await get();
    for (const host of ["other.test", "other.test", "127.0.0.1"])
      expect((await get(host)).message).toContain("cannot be trusted");
    expect(versions).toEqual([2]);
  });

  it.each([
    ["address", "127.0.0.1"],
    ["subject", "site.test"],
  ])("accept a certificate that gives its host only as its %s", async (file, host) => {
    const { get } = await listen(createSecureServer(keys(file), sendFeed), { ca: String(keys(file).cert) });
    expect([(await get(host)).kind, (await get("wrong.test")).kind]).toEqual(["feed", "failed"]);
  });

  it.each<[string, Page]>([
    ["refuses the stream", ({ stream }) => stream.close(constants.NGHTTP2_REFUSED_STREAM)],
    ["asks for HTTP/1.1", ({ stream }) => stream.close(constants.NGHTTP2_HTTP_1_1_REQUIRED)],
    ["ends the session", ({ stream }) => stream.session!.destroy(new Error("broken"))],
    ["stops within the body", ({ stream }, response) => response.write("<rss>", () => stream.session!.destroy())],
  ])("fall back to HTTP/1.1, and stay there, when HTTP/2 %s", async (_, page) => {
    const { get, versions, handshakes } = await startHttp2(page, sendFeed);
    expect([(await get()).kind, (await get()).kind, (await get()).kind]).toEqual(["feed", "feed", "feed"]);
    expect(versions).toEqual([2, 1, 1, 1]);
    expect(handshakes.length).toBeLessThanOrEqual(3);
  });

  it("use HTTP/1.1 for the next check after a request over HTTP/2 hangs", async () => {
    const { get } = await startHttp2(() => {}, sendFeed, { timeoutMs: 1000 });
    expect([(await get()).cause, (await get()).kind]).toEqual(["timeout", "feed"]);
  });

  it("fall back when a server agrees to HTTP/2 and then says nothing", async () => {
    const server = createServer({ ...keys(), ALPNProtocols: ["h2", "http/1.1"] }, (socket) =>
      socket.on("data", () => socket.alpnProtocol === "h2" || socket.end(`HTTP/1.1 200 OK\r\n\r\n${FEED}`)),
    );
    expect((await (await listen(server)).get()).kind).toBe("feed");
  });

  it("return to HTTP/2 when a site has nothing else", async () => {
    let requests = 0;
    const { get } = await startHttp2((request, response) =>
      ++requests === 1 ? request.stream.close(constants.NGHTTP2_INTERNAL_ERROR) : response.end(FEED),
    );
    expect((await get()).kind).toBe("feed");
  });
});
