import { isUtf8 } from "node:buffer";
import { badStatus, blocked, busy, failure, INVALID_URL, requestFailure } from "../failures.ts";
import type { FetchFailure, Validators } from "../fetcher.ts";
import { isChallenge } from "../parse/document.ts";
import type { Lease } from "./body/byte-semaphore.ts";
import { decompress } from "./body/decompress.ts";
import { ERROR_PAGE_BYTES, type Limits } from "./body/download.ts";
import { createMemoryBudget, type HeldDocument } from "./body/memory-budget.ts";
import { basicCredentials } from "./connect/proxy.ts";
import { Deadline } from "./deadline.ts";
import { connectionReset } from "./errors.ts";
import { header, parseRetryAfter } from "./headers.ts";
import { createHostLimiter, type RetryAfterLookup } from "./host-limiter.ts";
import { createTransport, type RawResponse, type TransportOptions } from "./http/transport.ts";

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const ACCEPT = {
  feed: "application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8",
  page: "text/html, application/xhtml+xml, */*;q=0.8",
};

export interface ClientOptions extends TransportOptions {
  userAgent: string;
  hostConcurrency: number;
  maxBytes: number;
  timeoutMs: number;
  getRetryAfter?: RetryAfterLookup;
}

interface DecodedResponse extends RawResponse {
  kind: "response";
}

export interface HttpResponse extends DecodedResponse, HeldDocument {
  /** The final URL, after all redirects. */
  url: string;
  /** The URL requested, or the target of its permanent redirects (301 and 308). */
  permanentUrl: string;
}

export interface Client {
  /**
   * Follows redirects. Resolves to a 2xx response, a 304 when `validators` are given, or a failure. The caller must
   * `release` a response, and before that must not wait for another.
   */
  get(
    url: string,
    accept: keyof typeof ACCEPT,
    validators?: Validators,
    maxRedirectWaitMs?: number,
  ): Promise<HttpResponse | FetchFailure>;
  close(): Promise<void>;
}

export function createClient(options: ClientOptions): Client {
  const { userAgent, maxBytes, timeoutMs } = options;
  const transport = createTransport(options);
  const memory = createMemoryBudget(maxBytes);
  const running = new Set<Deadline>();
  let closed = false;
  const limitByHost = createHostLimiter(options.hostConcurrency, options.getRetryAfter);

  async function receive(
    url: URL,
    requestHeaders: Record<string, string>,
    limits: Limits,
  ): Promise<DecodedResponse | FetchFailure> {
    if (closed) throw connectionReset();
    running.add(limits.deadline);
    limits.deadline.start();
    const { status, headers, bytes } = await transport.get(url, requestHeaders, limits).finally(() => {
      limits.deadline.stop();
      running.delete(limits.deadline);
    });
    const response: DecodedResponse = { kind: "response", status, headers, bytes };
    if (status === 503)
      response.bytes = await decompress(bytes, encodingOf(response), ERROR_PAGE_BYTES).catch(() => bytes);
    const conditional = Boolean(requestHeaders["if-none-match"] || requestHeaders["if-modified-since"]);
    return failureOf(url.hostname, response, conditional) ?? response;
  }

  /** Sends one request. `deadline` does not run while it waits for the host's turn or for the memory budget. */
  async function request(
    url: URL,
    requestHeaders: Record<string, string>,
    deadline: Deadline,
    redirected: { maxWaitMs?: number } | undefined,
    onDemand: boolean,
  ): Promise<(DecodedResponse & HeldDocument) | FetchFailure> {
    const toFailure = (error: unknown): FetchFailure => requestFailure(url.hostname, error, { maxBytes, timeoutMs });
    let download: Lease | undefined;
    const lease = (): Lease => (download ??= memory.leaseDownload());
    try {
      const response = await limitByHost<DecodedResponse>(
        url.hostname,
        () => receive(url, requestHeaders, { maxBytes, deadline, lease }).catch(toFailure),
        redirected,
        onDemand,
      );
      if (response.kind === "failed") return response;
      if (response.status >= 300) return { ...response, release: () => {} };
      return await memory
        .unpack(response.bytes, encodingOf(response))
        .then((document) => ({ ...response, ...document }), toFailure);
    } finally {
      download?.release();
    }
  }

  function headersFor(url: URL, accept: keyof typeof ACCEPT, validators?: Validators): Record<string, string> {
    const headers: Record<string, string> = {
      "user-agent": userAgent,
      accept: ACCEPT[accept],
      "accept-encoding": "gzip, deflate, br",
    };
    if (validators?.etag) headers["if-none-match"] = validators.etag;
    if (validators?.lastModified) headers["if-modified-since"] = validators.lastModified;
    if (url.username || url.password) headers.authorization = basicCredentials(url);
    return headers;
  }

  return {
    async get(requestedUrl, accept, validators, maxRedirectWaitMs) {
      let url = parseHttpUrl(requestedUrl);
      if (!url) return INVALID_URL;
      const { hostname } = url;
      const deadline = new Deadline(timeoutMs);
      let [permanentUrl, permanent] = [requestedUrl, true];
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        const response = await request(
          url,
          headersFor(url, accept, permanentUrl === requestedUrl ? validators : undefined),
          deadline,
          url.hostname === hostname ? undefined : { maxWaitMs: maxRedirectWaitMs },
          // Only the check of a stored feed has validators.
          validators === undefined,
        );
        if (response.kind === "failed") return response;
        const location = REDIRECTS.has(response.status) && header(response.headers, "location");
        if (!location) return { url: url.href, permanentUrl, ...response };
        const next = parseHttpUrl(asUtf8(location), url);
        if (!next)
          return failure(
            "invalid-url",
            `${url.hostname} redirects to something that is not a web address. Check the address in a browser.`,
          );
        const from = url.href;
        url = withCredentials(next, url);
        if (url.href === from) break;
        permanent &&= response.status === 301 || response.status === 308;
        if (permanent) permanentUrl = url.href;
      }
      return failure(
        "limit",
        `${hostname} redirects in a loop, or more than the limit of ${MAX_REDIRECTS} redirects. Open the address in a browser and use the one where it ends.`,
      );
    },
    async close() {
      closed = true;
      for (const deadline of running) deadline.expire(connectionReset());
      transport.close();
    },
  };
}

function encodingOf({ headers }: RawResponse): string {
  return String(headers["content-encoding"] ?? "");
}

/** Header values are decoded as Latin-1, but servers write a `Location` in UTF-8. */
function asUtf8(value: string): string {
  const bytes = Buffer.from(value, "latin1");
  return isUtf8(bytes) ? bytes.toString() : value;
}

function parseHttpUrl(text: string, base?: URL): URL | null {
  const url = URL.parse(text, base?.href);
  if (url?.protocol !== "http:" && url?.protocol !== "https:") return null;
  if (url.hash) url.hash = "";
  return url;
}

/** Copies the credentials of `from` into `url`, only within one origin or on an upgrade of the same host to https. */
export function withCredentials(url: URL, from: URL): URL {
  const isUpgrade = url.protocol === "https:" && url.host === from.host;
  if ((url.origin === from.origin || isUpgrade) && !url.username)
    Object.assign(url, { username: from.username, password: from.password });
  return url;
}

function failureOf(
  host: string,
  { status, headers, bytes }: DecodedResponse,
  conditional: boolean,
): FetchFailure | null {
  if (
    headers["cf-mitigated"] ||
    headers["x-amzn-waf-action"] ||
    (status === 503 && isChallenge(bytes.toString("latin1")))
  ) {
    return blocked(host, "it answered with a check for human visitors");
  }
  if (status < 300 || (status === 304 && conditional) || (REDIRECTS.has(status) && headers.location)) return null;
  const until = status === 429 || status === 503 ? parseRetryAfter(headers, Date.now()) : null;
  return until || status === 429 ? busy(host, until) : badStatus(host, status);
}
