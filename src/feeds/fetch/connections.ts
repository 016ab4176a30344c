import { isIP } from "node:net";
import { Agent, buildConnector, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { bareHost, checkBeforeProxy, createGuard, guardedLookup, PrivateAddressError } from "./guard.ts";

/** With more sockets than this open, a connection is closed after its answer instead of being kept for the next. */
const KEEP_OPEN = 256;

export interface ConnectionOptions {
  allowPrivateHosts: string[];
  proxy: { http?: string; https?: string; noProxy?: string };
  timeoutMs: number;
}

export interface Connections {
  get(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Dispatcher.ResponseData>;
  close(): Promise<void>;
}

/** Single requests, to allowed addresses only. */
export function createConnections({ allowPrivateHosts, proxy, timeoutMs }: ConnectionOptions): Connections {
  const guard = createGuard(allowPrivateHosts);
  const connector = buildConnector({ lookup: guardedLookup(guard), timeout: timeoutMs, autoSelectFamily: true });
  let open = 0;
  const connect: buildConnector.connector = (target, done) => {
    // A literal address is never looked up.
    const host = bareHost(target.hostname);
    if (isIP(host) && !guard(host, host)) return queueMicrotask(() => done(new PrivateAddressError(), null));
    connector(target, (...result) => {
      if (result[1]) open++;
      result[1]?.once("close", () => open--);
      done(...result);
    });
  };
  // The caller keeps one time limit for the whole exchange.
  const options = {
    connect,
    keepAliveTimeout: 2000,
    keepAliveMaxTimeout: 4000,
    headersTimeout: 0,
    bodyTimeout: 0,
    maxHeaderSize: 65_536,
  };
  const proxied = Boolean(proxy.http || proxy.https);
  const dispatcher = proxied
    ? new EnvHttpProxyAgent({
        ...options,
        // Left undefined, these would be read from the environment.
        httpProxy: proxy.http ?? "",
        httpsProxy: proxy.https ?? "",
        noProxy: proxy.noProxy ?? "",
        // Many proxies tunnel only to port 443.
        proxyTunnel: false,
      })
    : new Agent(options);

  return {
    async get(url, headers, signal) {
      if (proxied) await checkBeforeProxy(guard, url.hostname);
      const send = (): Promise<Dispatcher.ResponseData> =>
        dispatcher.request({
          origin: url.origin,
          path: url.pathname + url.search,
          method: "GET",
          headers,
          signal,
          reset: open > KEEP_OPEN,
        });
      try {
        return await send();
      } catch (error) {
        // A server may close a kept connection just as it is used again.
        if (!/^(?:UND_ERR_SOCKET|ECONNRESET|EPIPE)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
        return send();
      }
    },
    close: () => dispatcher.destroy(),
  };
}
