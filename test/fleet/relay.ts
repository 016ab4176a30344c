// Stands between one process and a fake platform, so that a test can tell who is sending and stop them in mid-send.
import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

export interface Request {
  body: string;
  /** Passes the request on, and the answer back if anyone still waits for it. */
  pass(): void;
}

/** A request that `holds` says yes to goes nowhere until its `pass` is called. */
export async function startRelay(apiUrl: string, holds: (request: Request) => boolean) {
  const target = new URL(apiUrl);
  const server = createServer({ keepAliveTimeout: 120_000 }, async (request, response) => {
    const body = await buffer(request).catch(() => null);
    if (!body) return;
    const { method, headers, url } = request;
    const pass = () =>
      void httpRequest(target.origin + url, { method, headers }, (answer) => {
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
      })
        .on("error", () => response.destroy())
        .end(body);
    if (!holds({ body: String(body), pass })) pass();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${target.pathname}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
