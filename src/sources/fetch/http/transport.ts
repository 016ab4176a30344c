import type { TLSSocket } from "node:tls";
import { LRUCache } from "lru-cache";
import { DAY } from "../../../time.ts";
import { download, type Limits } from "../body/download.ts";
import { createDialer, type DialerOptions } from "../connect/dialer.ts";
import { createProxyChoice, type ProxyOptions, proxyHeaders } from "../connect/proxy.ts";
import { codeOf, OfflineError, TooLargeError } from "../errors.ts";
import type { Headers } from "../headers.ts";
import type { Connection } from "./connection.ts";
import { createHttp1Connection } from "./http1.ts";
import { createHttp2Connection } from "./http2.ts";
import { createPool } from "./pool.ts";

const MAX_HTTP1_ORIGINS = 1024;
const CONNECTION_CLOSED = /^(?:ECONNRESET|EPIPE)$/;
/** Statuses with which a server may turn down HTTP/1.1 itself. */
const WRONG_VERSION = new Set([400, 403, 421, 426, 505]);

export interface TransportOptions extends DialerOptions {
  proxy: ProxyOptions;
}

export interface RawResponse {
  status: number;
  headers: Headers;
  /** The body, not yet decompressed. That of an error page or a redirect may be truncated. */
  bytes: Buffer;
}

export interface Transport {
  get(url: URL, headers: Record<string, string>, limits: Limits): Promise<RawResponse>;
  close(): void;
}

/** How far one attempt at a request got, which decides whether another is made. */
interface Attempt {
  connection?: Connection;
  reused?: boolean;
  answered?: boolean;
}

/** Sends single requests, without following redirects, over HTTP/2 where it is offered and works. */
export function createTransport(options: TransportOptions): Transport {
  const dialer = createDialer(options);
  const proxyFor = createProxyChoice(options.proxy);
  const pool = createPool();
  /** The origins whose HTTP/2 has failed. */
  const http1Origins = new LRUCache<string, true>({ max: MAX_HTTP1_ORIGINS, ttl: DAY });

  async function open(url: URL, proxy: URL | null, { deadline }: Limits): Promise<Connection> {
    const protocols = http1Origins.has(url.origin) ? ["http/1.1"] : ["h2", "http/1.1"];
    const socket = await dialer.dial(url, proxy, protocols, deadline);
    const isHttp2 = (socket as Partial<TLSSocket>).alpnProtocol === "h2";
    const connection = isHttp2 ? createHttp2Connection(socket, url.origin) : createHttp1Connection(socket);
    pool.add(url.origin, connection);
    return connection;
  }

  async function exchange(
    url: URL,
    headers: Record<string, string>,
    limits: Limits,
    attempt: Attempt,
    isFirst: boolean,
  ): Promise<RawResponse> {
    const proxy = proxyFor(url);
    if (proxy) await dialer.checkBeforeProxy(url, limits.deadline);
    const kept = isFirst ? pool.take(url.origin) : undefined;
    const connection = kept ?? (await open(url, proxy, limits));
    Object.assign(attempt, { connection, reused: Boolean(kept) });
    const forwarder = url.protocol === "http:" ? proxy : null;
    const target = (forwarder ? url.origin : "") + url.pathname + url.search;
    let status: number | null = null;
    try {
      const allHeaders = { host: url.host, ...headers, ...(forwarder && proxyHeaders(forwarder)) };
      const response = await connection.send(target, allHeaders, limits.deadline);
      attempt.answered = true;
      const bytes = await download(response, limits);
      if (forwarder && response.status === 407) throw new OfflineError("proxy");
      await connection.settled();
      status = response.status;
      return { status, headers: response.headers, bytes };
    } finally {
      pool.giveBack(connection, status);
    }
  }

  return {
    async get(url, headers, limits) {
      for (let number = 1; ; number++) {
        const attempt: Attempt = {};
        try {
          const response = await exchange(url, headers, limits, attempt, number === 1);
          // A site that lets only HTTP/2 in must not stay shut out because its HTTP/2 failed once.
          if (!WRONG_VERSION.has(response.status) || !http1Origins.delete(url.origin) || number > 2) return response;
        } catch (error) {
          if (error instanceof TooLargeError || error instanceof OfflineError) throw error;
          const { connection, reused, answered } = attempt;
          const { expired } = limits.deadline;
          // A server may close a kept connection just as it is reused, which is no fault of its HTTP/2.
          let retry = number === 1 && connection && !answered && (reused || CONNECTION_CLOSED.test(codeOf(error)));
          if (connection?.multiplexed && (!reused || answered || expired)) {
            http1Origins.set(url.origin, true);
            retry = true;
          } else if (!retry && http1Origins.delete(url.origin)) retry = true;
          if (!retry || expired || number > 2) throw error;
        }
      }
    },
    close() {
      dialer.close();
      pool.close();
    },
  };
}
