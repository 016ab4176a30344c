// The name server and the HTTPS sites, in a process of their own so that their cost is not counted. `startWeb` in web.ts
// starts it. Arguments: the number of sites, the key's file and the certificate's file.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from "node:http";
import { createSecureServer } from "node:http2";
import { createServer as createHttpsServer } from "node:https";
import { createServer, type Socket } from "node:net";
import { generateDocuments } from "./documents.ts";
import { startNameServer } from "./name-server.ts";
import { FIRST_ETAG, offersHttp2, publishes, sendsEtag, siteAt } from "./sites.ts";
import type { Conditions } from "./web.ts";

const LATENCY_MS = 100;

const [sites, keyFile = "", certificateFile = ""] = process.argv.slice(2);
const { sizes, documentOf } = generateDocuments(Number(sites));
const started = Date.now();
const requestCounts = new Map<number, number>();
const asked = new Set<number>();
let conditions: Conditions = {};

function responseTo(site: number, headers: IncomingHttpHeaders): [number, OutgoingHttpHeaders, Buffer] {
  const hasNewEntry = Boolean(conditions.published) && publishes(site);
  const etag = hasNewEntry ? '"second"' : FIRST_ETAG;
  if (sendsEtag(site) && headers["if-none-match"] === etag) return [304, { etag }, Buffer.alloc(0)];

  const requests = (requestCounts.get(site) ?? 0) + 1;
  requestCounts.set(site, requests);
  const gzip = String(headers["accept-encoding"]).includes("gzip");
  const { contentType, body } = documentOf(site, {
    // RSS dates count whole seconds, so the clock could give two requests the same stamp.
    stamp: new Date(started + (sendsEtag(site) ? 0 : requests * 1000)),
    hasNewEntry,
    hasOneEntry: Boolean(conditions.shortenUnchanging) && sendsEtag(site) && !publishes(site),
    gzip,
  });
  const optional = { ...(sendsEtag(site) && { etag }), ...(gzip && { "content-encoding": "gzip" }) };
  return [200, { "content-type": contentType, "content-length": body.length, ...optional }, body];
}

function serve(
  request: { socket: Socket; headers: IncomingHttpHeaders },
  response: { writeHead(status: number, headers: OutgoingHttpHeaders): unknown; end(body: Buffer): unknown },
): void {
  const site = siteAt(request.socket.localAddress ?? "");
  asked.add(site);
  const [status, headers, body] = responseTo(site, request.headers);
  const respond = (): void => {
    response.writeHead(status, headers);
    response.end(body);
  };
  setTimeout(respond, conditions.noDelays ? 0 : LATENCY_MS);
}

const tls = { key: readFileSync(keyFile), cert: readFileSync(certificateFile) };
const http1 = createHttpsServer(tls, serve);
const http2 = createSecureServer({ ...tls, allowHTTP1: true }, serve);
// Every address of the namespace is a loopback address, and the one that a client chose says which site it wants.
const listener = createServer({ noDelay: true }, (socket) => {
  (offersHttp2(siteAt(socket.localAddress ?? "")) ? http2 : http1).emit("connection", socket);
});
await once(listener.listen({ port: 443, host: "0.0.0.0", backlog: 4096 }), "listening");
await startNameServer(() => !conditions.noDelays);

process.on("message", (next: Conditions) => {
  conditions = next;
  process.send?.([...asked]);
  asked.clear();
});
process.on("disconnect", () => process.exit());
process.send?.(sizes);
