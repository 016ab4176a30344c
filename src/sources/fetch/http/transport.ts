import type { TLSSocket } from "node:tls";
import { LRUCache } from "lru-cache";
import type { HostOverride } from "../../../text/url/host-override.ts";
import { DAY } from "../../../time.ts";
import { type Download, download, type Limits } from "../body/download.ts";
import { createDialer, type Dialer, type DialerOptions } from "../connect/dialer.ts";
import { createProxyChoice, type ProxyOptions, proxyHeaders } from "../connect/proxy.ts";
import {
  codeOf,
  HeadReceived,
  HostProxyError,
  IncompleteChainError,
  isParseError,
  OfflineError,
  ProxyRefusalError,
  TooLargeError,
} from "../errors.ts";
import type { Headers } from "../headers.ts";
import { proxyOfHost } from "../host-overrides.ts";
import type { Connection } from "./connection.ts";
import { createHttp1Connection } from "./http1.ts";
import { createHttp2Connection } from "./http2.ts";
import { createLenientConnection } from "./lenient-http1.ts";
import { createPool } from "./pool.ts";

const MAX_HTTP1_ORIGINS = 1024;
const CONNECTION_CLOSED = /^(?:ECONNRESET|EPIPE)$/;
/** Statuses with which a server may turn down HTTP/1.1 itself. */
const WRONG_VERSION = new Set([400, 403, 421, 426, 505]);

export interface TransportOptions extends DialerOptions {
  proxy: ProxyOptions;
  hostOverrides?: HostOverride[];
}

export interface RawResponse extends Download {
  status: number;
  headers: Headers;
  /** The body, not yet decompressed. That of an error page or a redirect may be truncated. */
  bytes: Buffer;
}

export interface Transport extends Pick<Dialer, "useChain"> {
  /** A GET, or with a `body` a POST. */
  send(url: URL, headers: Record<string, string>, limits: Limits, body?: string): Promise<RawResponse>;
  close(): void;
}

/** How far one attempt at a request got, which decides whether another is made. */
interface Attempt {
  connection?: Connection;
  reused?: boolean;
  answered?: boolean;
  /** The response, if its body broke off. */
  partial?: RawResponse;
}

/** Sends single requests, without following redirects, over HTTP/2 where it is offered and works. */
export function createTransport(options: TransportOptions): Transport {
  const dialer = createDialer(options);
  const proxyFor = createProxyChoice(options.proxy);
  const { hostOverrides = [] } = options;
  const pool = createPool();
  /** The origins whose HTTP/2 has failed. */
  const http1Origins = new LRUCache<string, true>({ max: MAX_HTTP1_ORIGINS, ttl: DAY });
  /** The origins whose HTTP/1.1 Node's parser has refused. */
  const lenientOrigins = new LRUCache<string, true>({ max: MAX_HTTP1_ORIGINS, ttl: DAY });

  async function open(url: URL, proxy: URL | null, { deadline }: Limits): Promise<Connection> {
    const protocols = http1Origins.has(url.origin) ? ["http/1.1"] : ["h2", "http/1.1"];
    const socket = await dialer.dial(url, proxy, protocols, deadline);
    const isHttp2 = (socket as Partial<TLSSocket>).alpnProtocol === "h2";
    const createHttp1 = lenientOrigins.has(url.origin) ? createLenientConnection : createHttp1Connection;
    const connection = isHttp2 ? createHttp2Connection(socket, url.origin) : createHttp1(socket);
    pool.add(url.origin, connection);
    return connection;
  }

  async function exchange(
    url: URL,
    headers: Record<string, string>,
    limits: Limits,
    attempt: Attempt,
    isFirst: boolean,
    body?: string,
  ): Promise<RawResponse> {
    const proxy = proxyOfHost(hostOverrides, url) ?? proxyFor(url);
    if (proxy) await dialer.checkBeforeProxy(url, limits.deadline);
    const kept = isFirst ? pool.take(url.origin) : undefined;
    const connection = kept ?? (await open(url, proxy, limits));
    Object.assign(attempt, { connection, reused: Boolean(kept) });
    const forwarder = url.protocol === "http:" ? proxy : null;
    const target = (forwarder ? url.origin : "") + url.pathname + url.search;
    let status: number | null = null;
    try {
      const allHeaders = { host: url.host, ...headers, ...(forwarder && proxyHeaders(forwarder)) };
      const response = await connection.send(target, allHeaders, limits.deadline, body);
      attempt.answered = true;
      const { bytes, error } = await download(response, limits);
      if (forwarder && response.status === 407) throw new OfflineError("proxy");
      if (error instanceof HeadReceived) return { status: response.status, headers: response.headers, bytes, error };
      if (error) {
        if (bytes.length > 0) attempt.partial = { status: response.status, headers: response.headers, bytes, error };
        throw error;
      }
      await connection.settled();
      status = response.status;
      return { status, headers: response.headers, bytes };
    } finally {
      pool.giveBack(connection, status);
    }
  }

  return {
    async send(url, headers, limits, body) {
      let partial: RawResponse | undefined;
      for (let number = 1; ; number++) {
        const attempt: Attempt = {};
        try {
          const response = await exchange(url, headers, limits, attempt, number === 1, body);
          // A site that lets only HTTP/2 in must not stay shut out because its HTTP/2 failed once.
          if (!WRONG_VERSION.has(response.status) || !http1Origins.delete(url.origin) || number > 2) return response;
        } catch (error) {
          const isProxyError =
            error instanceof ProxyRefusalError || (error instanceof OfflineError && error.part === "proxy");
          if (isProxyError && proxyOfHost(hostOverrides, url)) throw new HostProxyError();
          if ([TooLargeError, OfflineError, IncompleteChainError].some((type) => error instanceof type)) throw error;
          partial = attempt.partial ?? partial;
          const { connection, reused, answered } = attempt;
          const { expired } = limits.deadline;
          // A server may close a kept connection just as it is reused, which is no fault of its HTTP/2.
          let retry = number === 1 && connection && !answered && (reused || CONNECTION_CLOSED.test(codeOf(error)));
          if (connection?.multiplexed && (!reused || answered || expired)) {
            http1Origins.set(url.origin, true);
            retry = true;
          } else if (isParseError(error) && (number === 1 || !lenientOrigins.has(url.origin))) {
            lenientOrigins.set(url.origin, true);
            retry = true;
          } else if (!retry && http1Origins.delete(url.origin)) retry = true;
          if (retry && !expired && number <= 2) continue;
          if (partial) return partial;
          throw error;
        }
      }
    },
    useChain: dialer.useChain,
    close() {
      dialer.close();
      pool.close();
    },
  };
}
