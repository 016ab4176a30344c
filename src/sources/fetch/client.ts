import { isUtf8 } from "node:buffer";
import { LRUCache } from "lru-cache";
import { DAY, SECOND } from "../../time.ts";
import { failure, INVALID_URL } from "../failures.ts";
import type { Fetcher, FetchFailure, Validators } from "../fetcher.ts";
import { createChainCompleter, MAX_CERTIFICATE_BYTES } from "./connect/intermediates.ts";
import { basicCredentials } from "./connect/proxy.ts";
import { cookiesFor, storeCookies } from "./cookies.ts";
import { Deadline } from "./deadline.ts";
import { header } from "./headers.ts";
import { headersOfHost } from "./host-overrides.ts";
import { postForm } from "./post-form.ts";
import { createRequester, type ReceivedResponse, type RequesterOptions, type Terms } from "./requester.ts";
import { REDIRECTS } from "./statuses.ts";
import { parseHttpUrl, withCredentials } from "./urls.ts";

const MAX_REDIRECTS = 5;
/** A post waits for its page's head and a browser for an icon, and both are gone long before a feed's time-out. */
const SHORT_TIMEOUT_MS = 5 * SECOND;
export const MAX_ICON_BYTES = 128 * 1024;
const ANYTHING = "*/*";
const PAGE = "text/html, application/xhtml+xml, */*;q=0.8";
const FEED =
  "application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8";
/** The `Accept` headers to try in turn. A feed is not asked for as HTML at first, which may get its page instead. */
const ACCEPT = {
  feed: [FEED, ANYTHING, PAGE],
  page: [PAGE, ANYTHING],
  head: [PAGE],
  icon: ["image/png, image/*;q=0.8, */*;q=0.5"],
  text: [ANYTHING],
  certificate: [ANYTHING],
};

export interface ClientOptions extends RequesterOptions {
  userAgent: string;
}

export interface HttpResponse extends ReceivedResponse {
  /** The final URL, after all redirects. */
  url: string;
  /** The URL requested, or the target of its permanent redirects (301 and 308). */
  permanentUrl: string;
  /** The target of permanent redirects that was sent their cookies, and so may not work when it is asked directly. */
  unprovenUrl?: string;
}

export interface GetOptions {
  /** Only the check of a stored feed has validators. */
  validators?: Validators;
  maxRedirectWaitMs?: number;
  /** The host whose turn the fetch began in, if that is not the URL's own. */
  firstHost?: string;
  /** An earlier response of the same fetch, whose cookies are sent where they apply. */
  cookiesFrom?: Pick<HttpResponse, "url" | "headers">;
  /** Is asked before each request, also after a redirect. A failure ends the fetch. */
  refuse?(url: URL): Promise<FetchFailure | null>;
}

export interface Client {
  /**
   * Follows redirects. Resolves to a 2xx response, a 304 when `validators` are given, or a failure. The caller must
   * `release` a response, and before that must not wait for another.
   */
  get(
    url: string,
    wanted: "feed" | "page" | "head" | "icon" | "text",
    options?: GetOptions,
  ): Promise<HttpResponse | FetchFailure>;
  post: Fetcher["postForm"];
  close(): Promise<void>;
}

/** What the requests of one fetch share. */
interface Fetch extends GetOptions {
  wanted: keyof typeof ACCEPT;
  deadline: Deadline;
}

export function createClient(options: ClientOptions): Client {
  const { userAgent, hostOverrides = [] } = options;
  const requester = createRequester(options);
  const completeChain = createChainCompleter(options.ca);
  /** The `Accept` header that worked, for each URL that refused the first. */
  const acceptByUrl = new LRUCache<string, string>({ max: 2048, ttl: DAY });

  function headersFor(url: URL, accept: string, cookie?: string, validators?: Validators): Record<string, string> {
    const headers: Record<string, string> = { "user-agent": userAgent, accept, "accept-encoding": "gzip, deflate, br" };
    if (validators?.etag) headers["if-none-match"] = validators.etag;
    if (validators?.lastModified) headers["if-modified-since"] = validators.lastModified;
    if (hostOverrides.length > 0) Object.assign(headers, headersOfHost(hostOverrides, url));
    if (url.username || url.password) headers.authorization = basicCredentials(url);
    if (cookie) headers.cookie = mergeCookies(headers.cookie, cookie);
    return headers;
  }

  async function downloadCertificate(url: string, fetch: Fetch): Promise<Buffer | null> {
    const response = await follow(url, {
      ...fetch,
      wanted: "certificate",
      validators: undefined,
      cookiesFrom: undefined,
      refuse: undefined,
    });
    if (response.kind === "failed") return null;
    response.release();
    return response.bytes.subarray(0, MAX_CERTIFICATE_BYTES);
  }

  /** Asks for one URL, and again if a missing certificate or the `Accept` header stood in the way. */
  async function ask(
    url: URL,
    fetch: Fetch,
    headers: (accept: string) => Record<string, string>,
  ): Promise<ReceivedResponse | FetchFailure> {
    const isCertificate = fetch.wanted === "certificate";
    const terms: Terms = {
      deadline: fetch.deadline,
      maxBytes: isCertificate ? MAX_CERTIFICATE_BYTES : fetch.wanted === "icon" ? MAX_ICON_BYTES : options.maxBytes,
      redirected: url.hostname === fetch.firstHost ? undefined : { maxWaitMs: fetch.maxRedirectWaitMs },
      onDemand: fetch.validators === undefined,
      headOnly: fetch.wanted === "head",
    };
    const first = acceptByUrl.get(url.href) ?? ACCEPT[fetch.wanted][0] ?? ANYTHING;
    let outcome = await requester.send(url, headers(first), terms);
    if (outcome.kind === "refused" && outcome.certificates && !isCertificate) {
      const chain = await completeChain(outcome.certificates, (address) => downloadCertificate(address, fetch));
      if (!chain) return outcome.failure;
      requester.useChain(url.origin, chain);
      outcome = await requester.send(url, headers(first), terms);
    }
    for (const accept of ACCEPT[fetch.wanted]) {
      if (outcome.kind !== "refused" || outcome.certificates) break;
      if (accept === first) continue;
      outcome = await requester.send(url, headers(accept), terms);
      if (outcome.kind === "response") acceptByUrl.set(url.href, accept);
    }
    return outcome.kind === "refused" ? outcome.failure : outcome;
  }

  async function follow(requestedUrl: string, fetch: Fetch): Promise<HttpResponse | FetchFailure> {
    const start = parseHttpUrl(requestedUrl);
    if (!start) return INVALID_URL;
    fetch.firstHost ??= start.hostname;
    let url = start;
    let [permanentUrl, permanent] = [requestedUrl, true];
    const { cookiesFrom } = fetch;
    let jar = cookiesFrom && (await storeCookies(undefined, new URL(cookiesFrom.url), cookiesFrom.headers));
    let cookie = jar && (await cookiesFor(jar, url));
    let movedWithCookies = false;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const refusal = fetch.refuse && (await fetch.refuse(url));
      if (refusal) return refusal;
      const validators = permanentUrl === requestedUrl ? fetch.validators : undefined;
      const response = await ask(url, fetch, (accept) => {
        const headers = headersFor(url, accept, cookie, validators);
        // The end of the head cannot be seen in a compressed stream, and pictures are compressed already.
        if (fetch.wanted === "head" || fetch.wanted === "icon") headers["accept-encoding"] = "identity";
        return headers;
      });
      if (response.kind === "failed") return response;
      const location = REDIRECTS.has(response.status) && header(response.headers, "location");
      if (!location) {
        return movedWithCookies && cookie && permanentUrl !== requestedUrl
          ? { url: url.href, permanentUrl: requestedUrl, unprovenUrl: permanentUrl, ...response }
          : { url: url.href, permanentUrl, ...response };
      }
      const next = parseHttpUrl(asUtf8(location), url);
      if (!next)
        return failure(
          "invalid-url",
          `${url.hostname} redirects to something that is not a web address. Check the address in a browser.`,
        );
      jar = await storeCookies(jar, url, response.headers);
      const [from, sentCookie] = [url.href, cookie];
      url = withCredentials(next, url);
      cookie = jar && (await cookiesFor(jar, url));
      if (url.href === from && cookie === sentCookie) break;
      permanent &&= response.status === 301 || response.status === 308;
      if (permanent) [permanentUrl, movedWithCookies] = [url.href, jar !== undefined];
      if (url.href === start.href) permanentUrl = requestedUrl;
    }
    return failure(
      "limit",
      `${start.hostname} redirects in a loop, or more than the limit of ${MAX_REDIRECTS} redirects. Open the address in a browser and use the one where it ends.`,
    );
  }

  return {
    get(url, wanted, getOptions) {
      const isShort = wanted === "head" || wanted === "icon";
      const timeoutMs = isShort ? Math.min(options.timeoutMs, SHORT_TIMEOUT_MS) : options.timeoutMs;
      return follow(url, { ...getOptions, wanted, deadline: new Deadline(timeoutMs) });
    },
    post: (url, form) => postForm(requester, options, url, form),
    close: async () => requester.close(),
  };
}

/** A cookie that the site has just set replaces the operator's cookie of that name. */
function mergeCookies(configured: string | undefined, received: string): string {
  const nameOf = (pair: string): string | undefined => pair.split("=", 1)[0];
  const names = new Set(received.split("; ").map(nameOf));
  return [...(configured?.split(/;\s*/) ?? []).filter((pair) => pair && !names.has(nameOf(pair))), received].join("; ");
}

/** Header values are decoded as Latin-1, but servers write a `Location` in UTF-8. */
function asUtf8(value: string): string {
  const bytes = Buffer.from(value, "latin1");
  return isUtf8(bytes) ? bytes.toString() : value;
}
