import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Core } from "../../src/core.ts";
import { pingDatabase } from "../../src/store/inspect.ts";
import { SECOND } from "../../src/time.ts";
import type { MetricsCollector } from "./collector.ts";

const PING_TIMEOUT_MS = 3 * SECOND;
const PLAIN = "text/plain; charset=utf-8";

/** Serves `/healthz` and `/metrics` on a port of their own, and returns a function that stops the server. */
export async function serveMetrics(
  { store, settings, log }: Core,
  collector: MetricsCollector,
): Promise<() => Promise<void>> {
  const { METRICS_HOST: host, METRICS_PORT: port } = settings;
  const server = createServer((request, response) => {
    answer(request.url?.split("?")[0], response).catch((err: unknown) => {
      log.error({ err }, "Could not report metrics");
      response.destroy();
    });
  });

  async function answer(path: string | undefined, response: ServerResponse): Promise<void> {
    const end = (status: number, text: string, type = PLAIN): void =>
      void response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(text);
    if (path === "/healthz") {
      return (await pingDatabase(store.db, PING_TIMEOUT_MS))
        ? end(200, "ok\n")
        : end(503, "The database is not answering.\n");
    }
    if (path !== "/metrics") return end(404, "This port has /healthz and /metrics.\n");
    const { contentType, text } = await collector.report(store.db);
    end(200, text, contentType);
  }

  await once(server.listen(port, host), "listening").catch((cause: NodeJS.ErrnoException) => {
    const why = cause.code === "EADDRINUSE" ? "another program is using that port" : cause.message;
    throw new Error(
      `Cannot serve metrics on ${host}:${port}: ${why}. Set METRICS_HOST or METRICS_PORT to something else.`,
      { cause },
    );
  });
  log.info({ host, port: (server.address() as AddressInfo).port }, "Serving /healthz and /metrics");
  return async () => {
    const closed = once(server.close(), "close");
    server.closeAllConnections();
    await closed;
  };
}
