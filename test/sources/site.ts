import { once } from "node:events";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { createFetcher } from "../../src/sources/create-fetcher.ts";
import { type Fetcher, NO_VALIDATORS, type Validators } from "../../src/sources/fetcher.ts";
import { item, rss } from "./documents.ts";

export const FEED = rss(item("One"));

export const respond =
  (status: number, headers: OutgoingHttpHeaders = {}, body: string | Buffer = ""): RequestListener =>
  (_, response) =>
    void response.writeHead(status, headers).end(body);

/** A web server on loopback, for the length of one test. */
export async function startSite(pages: Record<string, string | RequestListener>) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const page = pages[request.url!] ?? respond(404);
    (typeof page === "string" ? respond(200, {}, page) : page)(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address() as AddressInfo;
  return { server, port, origin: `http://127.0.0.1:${port}`, requests, paths: () => requests.map(({ url }) => url) };
}

export function newFetcher(options: Partial<Parameters<typeof createFetcher>[0]> = {}): Fetcher {
  const fetcher = createFetcher({
    userAgent: "Feedkeep/test",
    allowPrivateHosts: ["127.0.0.1"],
    proxy: {},
    hostConcurrency: 4,
    maxBytes: 2_000_000,
    timeoutMs: 30_000,
    ...options,
  });
  onTestFinished(() => fetcher.close());
  return fetcher;
}

export function check(
  fetcher: Fetcher,
  url: string,
  validators: Validators = NO_VALIDATORS,
  known: string[] = [],
): Promise<any> {
  return fetcher.check(url, validators, async () => new Set(known));
}
