import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Core } from "../src/core.ts";
import { SECOND } from "../src/time.ts";

/** Handles a request and returns true, or returns false to pass it to the next handler. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => boolean;

export interface Http {
  /** The web reader's base URL. */
  url: string;
  /** Waits briefly for the responses in flight. */
  close(): Promise<void>;
}

/**
 * Starts the program's one public server, where `handlers` come before the web reader. Without PUBLIC_URL it is
 * started only for the terminal chat, and a failure to listen then returns null instead of throwing.
 */
export async function serveHttp(core: Core, handlers: readonly Handler[] = []): Promise<Http | null> {
  const { PUBLIC_URL, HOST, PORT } = core.settings;
  if (!PUBLIC_URL && !core.platforms.has("terminal")) return null;
  const server = createServer({
    headersTimeout: 15 * SECOND,
    requestTimeout: 30 * SECOND,
    // Longer than proxies keep an idle connection, so that none is closed just as they use it.
    keepAliveTimeout: 125 * SECOND,
  });
  // Ends a connection whose client has stopped reading, which would otherwise keep its response in memory.
  server.setTimeout(180 * SECOND);
  const { createWebReader } = await import("../adapters/web/app.ts");
  const { createWebSubCallback } = await import("../adapters/web/websub.ts");
  const first = PUBLIC_URL ? [...handlers, createWebSubCallback(core, PUBLIC_URL)] : handlers;
  try {
    await listen(server, PORT, HOST).catch((error: unknown) => {
      if (PUBLIC_URL) throw error;
      return listen(server, 0, HOST);
    });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const why = code === "EADDRINUSE" ? "another program is using that port" : (cause as Error).message;
    const message = `Cannot serve the web reader on ${HOST}:${PORT}: ${why}. Set HOST or PORT to something else.`;
    if (PUBLIC_URL) throw new Error(message, { cause });
    core.log.warn(message);
    return null;
  }

  const url = PUBLIC_URL ?? localUrl(server);
  const reader: RequestListener = createWebReader(core, url);
  server.on("request", (request, response) => {
    if (!first.some((handle) => handle(request, response))) reader(request, response);
  });
  if (PUBLIC_URL) core.log.info(`The web reader is at ${url}, served from ${localUrl(server)}`);
  return { url, close: gracefulCloser(server) };
}

async function listen(server: Server, port: number, host: string): Promise<void> {
  await once(server.listen(port, host), "listening");
}

function localUrl(server: Server): string {
  const { address, family, port } = server.address() as AddressInfo;
  const everywhere = address === "0.0.0.0" || address === "::";
  return `http://${everywhere ? "127.0.0.1" : family === "IPv6" ? `[${address}]` : address}:${port}`;
}

/** Browsers hold connections open in case they need them, so only those with a request in flight are waited for. */
function gracefulCloser(server: Server): () => Promise<void> {
  let inFlight = 0;
  const closeIfIdle = (): void => {
    if (!server.listening && inFlight === 0) server.closeAllConnections();
  };
  server.on("request", (_, response) => {
    inFlight++;
    response.once("close", () => {
      inFlight--;
      closeIfIdle();
    });
  });
  return async () => {
    const closed = once(server.close(), "close");
    const deadline = setTimeout(() => server.closeAllConnections(), 3 * SECOND);
    closeIfIdle();
    await closed;
    clearTimeout(deadline);
  };
}
