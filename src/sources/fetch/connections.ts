import { isIP } from "node:net";
import { Agent, buildConnector, EnvHttpProxyAgent } from "undici";
import { bareHost, checkBeforeProxy, createGuard, guardedLookup, PrivateAddressError } from "./guard.ts";
import { DeadlineError, type Limits, type RawResponse, sendRequest } from "./request.ts";

/**
 * With more sockets open than this, a connection is closed after its response instead of kept alive. It must stay well
 * above the number that polling uses at once, or each request would need a new connection.
 */
const MAX_KEEP_ALIVE_SOCKETS = 768;

export interface ConnectionOptions {
  allowPrivateHosts: string[];
  proxy: { http?: string; https?: string; noProxy?: string };
  timeoutMs: number;
}

export interface Connections {
  get(url: URL, headers: Record<string, string>, limits: Limits): Promise<RawResponse>;
  close(): Promise<void>;
}

/** Sends single requests, without following redirects, and connects only to IP addresses that the guard allows. */
export function createConnections({ allowPrivateHosts, proxy, timeoutMs }: ConnectionOptions): Connections {
  const guard = createGuard(allowPrivateHosts);
  const connector = buildConnector({ lookup: guardedLookup(guard), timeout: timeoutMs, autoSelectFamily: true });
  let openSockets = 0;
  const connect: buildConnector.connector = (target, done) => {
    // An IP address in the URL skips the DNS lookup, and with it `guardedLookup`, so it is checked here.
    const host = bareHost(target.hostname);
    if (isIP(host) && !guard(host, host)) return queueMicrotask(() => done(new PrivateAddressError(), null));
    connector(target, (...result) => {
      if (result[1]) openSockets++;
      result[1]?.once("close", () => openSockets--);
      done(...result);
    });
  };
  // undici's header and body timeouts are off, because `sendRequest` has one deadline for the whole request.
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
        // undici would read these from the environment if they were undefined.
        httpProxy: proxy.http ?? "",
        httpsProxy: proxy.https ?? "",
        noProxy: proxy.noProxy ?? "",
        // Many proxies tunnel only to port 443.
        proxyTunnel: false,
      })
    : new Agent(options);

  return {
    async get(url, headers, limits) {
      if (proxied) await withDeadline(checkBeforeProxy(guard, url.hostname), limits);
      const path = url.pathname + url.search;
      return sendRequest(
        dispatcher,
        { origin: url.origin, path, method: "GET", headers, reset: openSockets > MAX_KEEP_ALIVE_SOCKETS },
        limits,
      );
    },
    close: () => dispatcher.destroy(),
  };
}

function withDeadline(promise: Promise<void>, { deadline }: Limits): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new DeadlineError()), Math.max(deadline - performance.now(), 0));
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
