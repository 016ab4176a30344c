import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { buffer } from "node:stream/consumers";
import type { CustomFetchOptions } from "openid-client";
import type { Settings } from "../../../src/settings/settings.ts";
import { createDialer } from "../../../src/sources/fetch/connect/dialer.ts";
import { createProxyChoice } from "../../../src/sources/fetch/connect/proxy.ts";
import { Deadline } from "../../../src/sources/fetch/deadline.ts";
import { SECOND } from "../../../src/time.ts";

/** For each request to a provider. A person is waiting for it. */
export const TIMEOUT_SECONDS = 5;

/** Like `fetch`, whose errors it also has. It follows no redirect. */
export type Transport = (url: string, options: CustomFetchOptions) => Promise<Response>;

/** Node's `fetch` knows no proxy. A provider on plain http is on loopback, and so is always asked directly. */
export function createTransport({ HTTP_PROXY, HTTPS_PROXY, NO_PROXY }: Settings): Transport {
  const proxyFor = createProxyChoice({ http: HTTP_PROXY, https: HTTPS_PROXY, noProxy: NO_PROXY });
  return (address, options) => {
    const url = new URL(address);
    const proxy = url.protocol === "https:" && proxyFor(url);
    if (!proxy) return fetch(url, options as RequestInit);
    return fetchThroughProxy(url, proxy, options).catch((cause: unknown) => {
      throw options.signal?.aborted ? options.signal.reason : new TypeError("fetch failed", { cause });
    });
  };
}

async function fetchThroughProxy(url: URL, proxy: URL, options: CustomFetchOptions): Promise<Response> {
  const { method, headers, body, signal } = options;
  const [dialer, deadline] = [createDialer({ allowPrivateHosts: [] }), new Deadline(TIMEOUT_SECONDS * SECOND)];
  deadline.start();
  const socket = await dialer.dial(url, proxy, ["http/1.1"], deadline).finally(() => {
    deadline.stop();
    dialer.close();
  });
  try {
    const sent = request({
      method,
      path: url.pathname + url.search,
      headers: { ...headers, host: url.host },
      signal,
      createConnection: () => socket,
    });
    // An error after the response has begun also fails the reading of its body, which reports it.
    sent.on("error", () => {}).end(body?.toString());
    const [answer] = (await once(sent, "response")) as [IncomingMessage];
    const bytes = await buffer(answer);
    return new Response(bytes.length > 0 ? bytes : null, {
      status: answer.statusCode,
      headers: Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]),
    });
  } finally {
    socket.destroy();
  }
}
