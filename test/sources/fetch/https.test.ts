import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer as httpServer } from "node:http";
import { createServer as httpsServer } from "node:https";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { feedkeep } from "../../process.ts";
import { check, FEED, newFetcher, startSite } from "../site.ts";

const folder = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(() => rmSync(folder, { recursive: true }));
const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout key.pem -out cert.pem";
const names = "-subj /CN=test -addext subjectAltName=DNS:localhost";
const noOpenssl = spawnSync("openssl", `${request} ${names}`.split(" "), { cwd: folder }).status !== 0;

/** Node reads the certificates that it trusts at start, so this takes a process of its own. */
function preview(url: string, env = {}) {
  const trusting = { ALLOW_PRIVATE_HOSTS: "127.0.0.1,::1", NODE_EXTRA_CA_CERTS: "cert.pem" };
  return feedkeep({ folder, env: { ...trusting, ...env } }, "preview", url);
}

describe.skipIf(noOpenssl)("over HTTPS", () => {
  let port: number;
  const passwords = new Map<string | undefined, string | undefined>();

  // One port answers both schemes, as a host does on its two usual ones.
  beforeAll(async () => {
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => readFileSync(join(folder, name)));
    const secure = httpsServer({ key, cert }, ({ url, headers }, response) => {
      passwords.set(url, headers.authorization);
      const issuer = `https://${headers.host}`;
      if (url === "/token") response.writeHead(401).end();
      else if (url === "/.well-known/openid-configuration") {
        const endpoints = { authorization_endpoint: issuer, token_endpoint: `${issuer}/token`, jwks_uri: issuer };
        const methods = { token_endpoint_auth_methods_supported: ["client_secret_post"] };
        response
          .setHeader("content-type", "application/json")
          .end(JSON.stringify({ issuer, ...endpoints, ...methods }));
      } else response.end(FEED);
    });
    const plain = httpServer(({ url, headers }, response) => {
      response.writeHead(301, { location: `https://${headers.host}${url}` }).end();
    });
    const server = createServer((socket) => {
      socket
        .on("error", () => {})
        .once("data", (first) => {
          (first[0] === 0x16 ? secure : plain).emit("connection", socket.pause());
          socket.unshift(first);
          if (first[0] !== 0x16) socket.resume();
        });
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    port = (server.address() as AddressInfo).port;
    return () => void server.close();
  });

  it("keeps a password over a redirect from http, and does not show it", async () => {
    const { stdout } = await preview(`http://ada:hunter2@localhost:${port}/private`);
    expect(stdout).toContain(`https://localhost:${port}/private\n1 entry`);
    expect(passwords.get("/private")).toBe(`Basic ${btoa("ada:hunter2")}`);
  });

  async function startProxy() {
    const proxy = await startSite({});
    const tunnels: unknown[] = [];
    proxy.server.on("connect", ({ url }, socket) => {
      tunnels.push(url);
      socket.on("error", () => {}).write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(connect(port, "127.0.0.1").on("error", () => {})).pipe(socket);
    });
    return { proxy, tunnels };
  }

  it("reaches a sign-in provider through the proxy, unless NO_PROXY names it", async () => {
    const { proxy, tunnels } = await startProxy();
    const env = {
      NODE_EXTRA_CA_CERTS: "cert.pem",
      HTTPS_PROXY: proxy.origin,
      PUBLIC_URL: "http://127.0.0.1:1",
      OIDC_ISSUER: `https://localhost:${port}`,
      OIDC_CLIENT_ID: "id",
      OIDC_CLIENT_SECRET: "a-secret",
    };
    for (const NO_PROXY of ["", "localhost"]) {
      const { stdout } = await feedkeep({ folder, env: { ...env, NO_PROXY } }, "doctor");
      expect(stdout).toContain("localhost rejects the client's credentials");
      expect(tunnels).toEqual([`localhost:${port}`, `localhost:${port}`]);
    }
  });

  it("checks the certificate's name at the end of a proxy's tunnel", async () => {
    const { proxy, tunnels } = await startProxy();
    const hosts = [`127.0.0.1:${port}`, `localhost:${port}`];
    const [wrong, right] = await Promise.all(
      hosts.map((host) => preview(`https://${host}/`, { HTTPS_PROXY: proxy.origin })),
    );
    expect([wrong!.stderr, right!.stdout, tunnels.sort()]).toEqual([
      expect.stringContaining("certificate that cannot be trusted"),
      expect.stringContaining("1 entry"),
      hosts,
    ]);
  });

  it("refuses an untrusted certificate, before sending a password", async () => {
    const result = await check(newFetcher(), `https://ada:hunter2@localhost:${port}/untrusted`);
    expect([result.message, passwords.has("/untrusted")]).toEqual([
      expect.stringContaining("cannot be trusted"),
      false,
    ]);
  });

  it("says so when the site speaks only http", async () => {
    const site = await startSite({ "/": FEED });
    expect((await check(newFetcher(), `https://127.0.0.1:${site.port}/`)).message).toContain("begins with http://");
  });
});
