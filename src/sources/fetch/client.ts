import { isUtf8 } from "node:buffer";
import { unescape as percentDecode } from "node:querystring";
import { badStatus, blocked, busy, failure, INVALID_URL, networkFailure, privateAddress } from "../failures.ts";
import type { FetchFailure, Validators } from "../fetcher.ts";
import { isChallenge } from "../parse/document.ts";
import { type ConnectionOptions, createConnections } from "./connections.ts";
import { decompress, TooLargeError } from "./decompress.ts";
import { PrivateAddressError } from "./guard.ts";
import { header, parseRetryAfter } from "./headers.ts";
import { createHostLimiter, type RetryAfterLookup } from "./host-limiter.ts";
import { DeadlineError, ERROR_PAGE_BYTES, type RawResponse } from "./request.ts";

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const ACCEPT = {
  feed: "application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8",
  page: "text/html, application/xhtml+xml, */*;q=0.8",
};

export interface ClientOptions extends ConnectionOptions {
  userAgent: string;
  hostConcurrency: number;
  maxBytes: number;
  getRetryAfter?: RetryAfterLookup;
}

interface DecodedResponse extends RawResponse {
  kind: "response";
}

export interface HttpResponse extends DecodedResponse {
  /** The final URL, after all redirects. */
  url: string;
  /** The URL requested, or the target of its permanent redirects (301 and 308). */
  permanentUrl: string;
}

export interface Client {
  /** Follows redirects. Resolves to a 2xx response, a 304 when `validators` are given, or a failure. */
  get(url: string, accept: keyof typeof ACCEPT, validators?: Validators): Promise<HttpResponse | FetchFailure>;
  close(): Promise<void>;
}

export function createClient(options: ClientOptions): Client {
  const { userAgent, maxBytes, timeoutMs } = options;
  const connections = createConnections(options);
  const limitByHost = createHostLimiter(options.hostConcurrency, options.getRetryAfter);

  async function receive(
    url: URL,
    requestHeaders: Record<string, string>,
    deadline: number,
  ): Promise<DecodedResponse | FetchFailure> {
    const { status, headers, bytes: raw } = await connections.get(url, requestHeaders, { maxBytes, deadline });
    const encoding = String(headers["content-encoding"] ?? "");
    let bytes = raw;
    if (status < 300) bytes = await decompress(raw, encoding, maxBytes);
    else if (status === 503) bytes = await decompress(raw, encoding, ERROR_PAGE_BYTES).catch(() => raw);
    const response: DecodedResponse = { kind: "response", status, headers, bytes };
    const conditional = Boolean(requestHeaders["if-none-match"] || requestHeaders["if-modified-since"]);
    return failureOf(url.hostname, response, conditional) ?? response;
  }

  /** Sends one request through the host limiter. Time spent in the limiter's queue is not taken from `budget`. */
  function request(
    url: URL,
    requestHeaders: Record<string, string>,
    budget: { ms: number },
  ): Promise<DecodedResponse | FetchFailure> {
    return limitByHost<DecodedResponse>(url.hostname, async () => {
      const deadline = performance.now() + budget.ms;
      const result = await receive(url, requestHeaders, deadline).catch((error: unknown) =>
        toFailure(url.hostname, error),
      );
      budget.ms = deadline - performance.now();
      return result;
    });
  }

  function toFailure(host: string, error: unknown): FetchFailure {
    if (error instanceof PrivateAddressError) return privateAddress(host);
    if (error instanceof TooLargeError) {
      const limit = `${Number((maxBytes / (maxBytes % 1000 === 0 ? 1e6 : 2 ** 20)).toPrecision(3))} MB`;
      return failure(
        "limit",
        `The answer from ${host} is larger than the size limit of ${limit}. Look for a feed with fewer entries.`,
      );
    }
    if (error instanceof DeadlineError || (error as NodeJS.ErrnoException).code === "UND_ERR_CONNECT_TIMEOUT") {
      return failure(
        "timeout",
        `${host} timed out: it did not finish answering within ${timeoutMs / 1000} s. Try again later.`,
      );
    }
    return networkFailure(host, error);
  }

  function headersFor(url: URL, accept: keyof typeof ACCEPT, validators?: Validators): Record<string, string> {
    const headers: Record<string, string> = {
      "user-agent": userAgent,
      accept: ACCEPT[accept],
      "accept-encoding": "gzip, deflate, br",
    };
    if (validators?.etag) headers["if-none-match"] = validators.etag;
    if (validators?.lastModified) headers["if-modified-since"] = validators.lastModified;
    if (url.username || url.password) {
      headers.authorization = `Basic ${Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString("base64")}`;
    }
    return headers;
  }

  return {
    async get(requestedUrl, accept, validators) {
      let url = parseHttpUrl(requestedUrl);
      if (!url) return INVALID_URL;
      const { hostname } = url;
      const budget = { ms: timeoutMs };
      let [permanentUrl, permanent] = [requestedUrl, true];
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        const response = await request(
          url,
          headersFor(url, accept, permanentUrl === requestedUrl ? validators : undefined),
          budget,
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
    close: () => connections.close(),
  };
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
