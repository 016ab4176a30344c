import { isUtf8 } from "node:buffer";
import { unescape as percentDecode } from "node:querystring";
import { badStatus, blocked, busy, failure, NO_ADDRESS, networkFault, privateAddress } from "../failures.ts";
import type { FetchFailure, Validators } from "../fetcher.ts";
import { isChallenge } from "../parse/document.ts";
import { decompress, TooLargeError } from "./body.ts";
import { type ConnectionOptions, createConnections } from "./connections.ts";
import { ERROR_PAGE_BYTES, OverdueError, type Received } from "./exchange.ts";
import { PrivateAddressError } from "./guard.ts";
import { header, retryAfter } from "./headers.ts";
import { createTurns, type RetryAfterLookup } from "./host-limiter.ts";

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

interface Exchange extends Received {
  kind: "answer";
}

export interface Answer extends Exchange {
  /** Where the bytes came from. */
  url: string;
  /** The address asked for, or where permanent redirects led. */
  lastingUrl: string;
}

export interface Client {
  /** A successful answer, or a 304 when `validators` are given. */
  get(url: string, wanted: keyof typeof ACCEPT, validators?: Validators): Promise<Answer | FetchFailure>;
  close(): Promise<void>;
}

export function createClient(options: ClientOptions): Client {
  const { userAgent, maxBytes, timeoutMs } = options;
  const connections = createConnections(options);
  const inTurn = createTurns(options.hostConcurrency, options.getRetryAfter);

  async function receive(url: URL, sent: Record<string, string>, deadline: number): Promise<Exchange | FetchFailure> {
    const { status, headers, bytes: raw } = await connections.get(url, sent, { maxBytes, deadline });
    const encoding = String(headers["content-encoding"] ?? "");
    let bytes = raw;
    if (status < 300) bytes = await decompress(raw, encoding, maxBytes);
    else if (status === 503) bytes = await decompress(raw, encoding, ERROR_PAGE_BYTES).catch(() => raw);
    const answer: Exchange = { kind: "answer", status, headers, bytes };
    return refusal(url.hostname, answer, Boolean(sent["if-none-match"] || sent["if-modified-since"])) ?? answer;
  }

  /** One request in its host's turn. Only the time after the turn has come is taken from `budget`. */
  function request(url: URL, sent: Record<string, string>, budget: { ms: number }): Promise<Exchange | FetchFailure> {
    return inTurn<Exchange>(url.hostname, async () => {
      const deadline = performance.now() + budget.ms;
      const result = await receive(url, sent, deadline).catch((error: unknown) => explain(url.hostname, error));
      budget.ms = deadline - performance.now();
      return result;
    });
  }

  function explain(host: string, error: unknown): FetchFailure {
    if (error instanceof PrivateAddressError) return privateAddress(host);
    if (error instanceof TooLargeError) {
      const limit = `${Number((maxBytes / (maxBytes % 1000 === 0 ? 1e6 : 2 ** 20)).toPrecision(3))} MB`;
      return failure(
        "limit",
        `The answer from ${host} is larger than the size limit of ${limit}. Look for a feed with fewer entries.`,
      );
    }
    if (error instanceof OverdueError || (error as NodeJS.ErrnoException).code === "UND_ERR_CONNECT_TIMEOUT") {
      return failure(
        "timeout",
        `${host} timed out: it did not finish answering within ${timeoutMs / 1000} s. Try again later.`,
      );
    }
    return networkFault(host, error);
  }

  function headersFor(url: URL, wanted: keyof typeof ACCEPT, validators?: Validators): Record<string, string> {
    const headers: Record<string, string> = {
      "user-agent": userAgent,
      accept: ACCEPT[wanted],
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
    async get(address, wanted, validators) {
      let url = webAddress(address);
      if (!url) return NO_ADDRESS;
      const { hostname } = url;
      const budget = { ms: timeoutMs };
      let [lastingUrl, permanent] = [address, true];
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        const answer = await request(
          url,
          headersFor(url, wanted, lastingUrl === address ? validators : undefined),
          budget,
        );
        if (answer.kind === "failed") return answer;
        const location = REDIRECTS.has(answer.status) && header(answer.headers, "location");
        if (!location) return { url: url.href, lastingUrl, ...answer };
        const next = webAddress(asUtf8(location), url);
        if (!next)
          return failure(
            "address",
            `${url.hostname} redirects to something that is not a web address. Check the address in a browser.`,
          );
        const from = url.href;
        url = withCredentials(next, url);
        if (url.href === from) break;
        permanent &&= answer.status === 301 || answer.status === 308;
        if (permanent) lastingUrl = url.href;
      }
      return failure(
        "limit",
        `${hostname} redirects in a loop, or more than the limit of ${MAX_REDIRECTS} redirects. Open the address in a browser and use the one where it ends.`,
      );
    },
    close: () => connections.close(),
  };
}

/** Headers arrive as Latin-1, while servers write addresses in UTF-8. */
function asUtf8(value: string): string {
  const bytes = Buffer.from(value, "latin1");
  return isUtf8(bytes) ? bytes.toString() : value;
}

function webAddress(address: string, base?: URL): URL | null {
  const url = URL.parse(address, base?.href);
  if (url?.protocol !== "http:" && url?.protocol !== "https:") return null;
  if (url.hash) url.hash = "";
  return url;
}

/** A name and password go along within their origin and up to its https twin, and never beyond. */
export function withCredentials(url: URL, from: URL): URL {
  const secured = url.protocol === "https:" && url.host === from.host;
  if ((url.origin === from.origin || secured) && !url.username)
    Object.assign(url, { username: from.username, password: from.password });
  return url;
}

function refusal(host: string, { status, headers, bytes }: Exchange, conditional: boolean): FetchFailure | null {
  if (
    headers["cf-mitigated"] ||
    headers["x-amzn-waf-action"] ||
    (status === 503 && isChallenge(bytes.toString("latin1")))
  ) {
    return blocked(host, "it answered with a check for human visitors");
  }
  if (status < 300 || (status === 304 && conditional) || (REDIRECTS.has(status) && headers.location)) return null;
  const until = status === 429 || status === 503 ? retryAfter(headers, Date.now()) : null;
  return until || status === 429 ? busy(host, until) : badStatus(host, status);
}
