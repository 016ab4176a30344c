import { execFileSync, spawnSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { check, FEED, newFetcher, respond, startSite } from "../site.ts";

/** A site that sends only its own certificate, two levels below a root. */
async function startIncompleteSite() {
  const cwd = mkdtempSync(join(tmpdir(), "feedkeep-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const openssl = (words: string) => execFileSync("openssl", words.split(" "), { cwd, stdio: "pipe" });
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  const files: Parameters<typeof startSite>[0] = {};
  const authority = await startSite(files);
  for (const [name, issuer] of [["stranger"], ["root"], ["upper", "root"], ["lower", "upper"], ["site", "lower"]]) {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const access = `-addext authorityInfoAccess=caIssuers;URI:${authority.origin}/${issuer}`;
    const signed = issuer ? ` -CA ${issuer}.pem -CAkey ${issuer}.key ${access}` : "";
    openssl(`req -x509 ${key} -out ${name}.pem -subj /CN=${name} -addext subjectAltName=DNS:localhost${signed}`);
  }
  files["/root"] = read("root.pem");
  files["/upper"] = respond(200, {}, openssl("crl2pkcs7 -nocrl -certfile upper.pem -outform DER"));
  files["/lower"] = respond(200, {}, new X509Certificate(read("lower.pem")).raw);
  const served: unknown[] = [];
  const server = createServer({ key: read("site.key"), cert: read("site.pem") }, (request, response) => {
    served.push(request.url);
    response.end(FEED);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { authority, served, read, port: (server.address() as AddressInfo).port };
}

describe.skipIf(spawnSync("openssl", ["version"]).status !== 0)("missing intermediate certificates", () => {
  it("are fetched once, and vouch for no other name", async () => {
    const { authority, read, port } = await startIncompleteSite();
    const fetcher = newFetcher({ ca: read("root.pem"), hostConcurrency: 1 });
    expect((await check(fetcher, `https://localhost:${port}/`)).kind).toBe("feed");
    expect((await check(fetcher, `https://127.0.0.1:${port}/`)).message).toContain("cannot be trusted");
    expect(authority.paths()).toEqual(["/lower", "/upper"]);
  });

  it("are found for several feeds of a site at once", async () => {
    const { read, port } = await startIncompleteSite();
    const fetcher = newFetcher({ ca: read("root.pem") });
    const feeds = Array.from({ length: 12 }, (_, path) => check(fetcher, `https://localhost:${port}/${path}`));
    expect(new Set((await Promise.all(feeds)).map(({ kind }) => kind))).toEqual(new Set(["feed"]));
  });

  it("must pass the guard and lead to a trusted root", async () => {
    const { authority, served, read, port } = await startIncompleteSite();
    const guarded = newFetcher({ ca: read("root.pem"), allowPrivateHosts: ["localhost"] });
    for (const fetcher of [guarded, newFetcher({ ca: read("stranger.pem") })])
      expect((await check(fetcher, `https://localhost:${port}/`)).message).toContain("incomplete certificate chain");
    expect([authority.paths(), served]).toEqual([["/lower", "/upper", "/root"], []]);
  });
});
