import { isIP } from "node:net";
import { Agent, buildConnector, EnvHttpProxyAgent } from "undici";
import { exchange, type Limits, OverdueError, type Received } from "./exchange.ts";
import { bareHost, checkBeforeProxy, createGuard, guardedLookup, PrivateAddressError } from "./guard.ts";

/**
 * With more sockets than this open, a connection is closed after its answer instead of being kept for the next. It is
 * well above what a round has in use at once, or each request would need a connection of its own.
 */
const KEEP_OPEN = 768;

export interface ConnectionOptions {
  allowPrivateHosts: string[];
  proxy: { http?: string; https?: string; noProxy?: string };
  timeoutMs: number;
}

export interface Connections {
  get(url: URL, headers: Record<string, string>, limits: Limits): Promise<Received>;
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
    async get(url, headers, limits) {
      if (proxied) await inTime(checkBeforeProxy(guard, url.hostname), limits);
      const path = url.pathname + url.search;
      return exchange(
        dispatcher,
        { origin: url.origin, path, method: "GET", headers, reset: open > KEEP_OPEN },
        limits,
      );
    },
    close: () => dispatcher.destroy(),
  };
}

function inTime(work: Promise<void>, { deadline }: Limits): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new OverdueError()), Math.max(deadline - performance.now(), 0));
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
