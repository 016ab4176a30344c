// Fetches a page that is followed in place of a feed, and gives its list as one.
import { LRUCache } from "lru-cache";
import { decodeText } from "../../text/decode.ts";
import { AUTO, type FollowedPage, toPageUrl } from "../../text/url/page-url.ts";
import { baseWithoutSecret } from "../../text/url/secrets.ts";
import { DAY, HOUR } from "../../time.ts";
import type { Client, GetOptions, HttpResponse } from "../fetch/client.ts";
import { header, parseFreshness } from "../fetch/headers.ts";
import type { CheckResult, FetchedFeed, FetchFailure, PageOffer, Validators } from "../fetcher.ts";
import type { LoadFeed, NoFeed } from "../find/find.ts";
import { pageLinksOf } from "../find/page-links.ts";
import { hashBytes } from "../read-response.ts";
import { isWholeDocument } from "../whole-document.ts";
import { candidateLists, listsOf } from "./candidates.ts";
import { noListFailure } from "./no-list.ts";
import { createRobotsCheck } from "./robots.ts";

const OFFERED_LISTS = 5;
const OFFERED_ENTRIES = 3;
/** How much of a followed page is searched for a link to a feed. That happens on the event loop, at every change. */
const HEAD_BYTES = 256 * 1024;

interface CheckOptions {
  maxRedirectWaitMs?: number;
  listSelector?: string;
}

export interface PageFetcher {
  /** What could be followed on a page at which discovery has ended with `noFeed`. */
  offer(page: HttpResponse, noFeed: Omit<NoFeed, "page">): Promise<PageOffer | FetchFailure>;
  /** Reads a page for a new follow. */
  load(page: FollowedPage): Promise<FetchedFeed | FetchFailure>;
  check(page: FollowedPage, validators: Validators, options: CheckOptions): Promise<CheckResult>;
}

export function createPageFetcher(
  client: Client,
  userAgent: string,
  loader: (options?: GetOptions) => LoadFeed,
): PageFetcher {
  const checkRobots = createRobotsCheck(client, userAgent);
  const isFeedByUrl = new LRUCache<string, boolean>({ max: 2000 });

  async function get(address: string, options: GetOptions = {}): Promise<HttpResponse | FetchFailure> {
    const onward = { maxRedirectWaitMs: options.maxRedirectWaitMs, firstHost: new URL(address).hostname };
    const response = await client.get(address, "page", { ...options, refuse: (url) => checkRobots(url, onward) });
    if (response.kind === "failed" || !response.interruption || isWholeDocument(response.bytes, null)) return response;
    response.release();
    return response.interruption;
  }

  /** The feed that the page names, if it can be read. Many sites name one that does not exist. */
  async function workingFeed({ bytes, headers, url }: HttpResponse, options?: GetOptions): Promise<string | null> {
    const [feed] = pageLinksOf(decodeText(bytes.subarray(0, HEAD_BYTES), header(headers, "content-type")), url).feeds;
    if (!feed) return null;
    if (!isFeedByUrl.has(feed.url)) {
      const { kind } = await loader({ ...options, firstHost: new URL(url).hostname })(feed.url);
      isFeedByUrl.set(feed.url, kind === "feed", { ttl: kind === "feed" ? DAY : HOUR });
    }
    return isFeedByUrl.get(feed.url) ? feed.url : null;
  }

  async function toFeed(
    response: HttpResponse,
    { selector }: FollowedPage,
    { maxRedirectWaitMs, listSelector }: CheckOptions = {},
  ): Promise<FetchedFeed | FetchFailure> {
    const narrowing = selector === AUTO ? undefined : selector;
    const found = await candidateLists(response, narrowing, listSelector).finally(response.release);
    if (found.kind === "no-list")
      return noListFailure(found.reason, `That page of ${new URL(response.url).hostname}`, narrowing ?? null);
    const { lists, elsewhere } = found;
    const page = { lists, elsewhere, feedUrl: await workingFeed(response, { maxRedirectWaitMs }) };
    return {
      kind: "feed",
      url: toPageUrl({ address: response.permanentUrl, selector }),
      validators: await validatorsOf(response),
      freshForMs: parseFreshness(response.headers, Date.now()),
      feed: { title: found.title, site: baseWithoutSecret(response.url), entries: found.lists[0]?.entries ?? [], page },
    };
  }

  return {
    async offer(page, { namesFeed = false, ...noFeed }) {
      const { hostname } = new URL(page.url);
      const refusal = (await checkRobots(new URL(page.permanentUrl))) ?? (await checkRobots(new URL(page.url)));
      const found = refusal ?? (await listsOf(page));
      if (found.kind !== "lists" && namesFeed) return noFeed;
      if (found.kind === "failed") return { ...found, message: `That page links to no feed. ${found.message}` };
      if (found.kind === "no-list")
        return noListFailure(
          found.reason,
          `${hostname} answered with a web page that links to no feed. The page`,
          null,
        );
      const lists = found.lists.slice(0, OFFERED_LISTS).map(({ label, selector, entries }, index) => ({
        url: toPageUrl({ address: page.permanentUrl, selector: index === 0 ? AUTO : selector }),
        label,
        count: entries.length,
        first: entries.slice(0, OFFERED_ENTRIES),
      }));
      return { kind: "lists", address: page.permanentUrl, title: found.title, lists, noFeed, namesFeed };
    },
    async load(page) {
      const response = await get(page.address);
      return response.kind === "failed" ? response : toFeed(response, page);
    },
    async check(page, validators, { maxRedirectWaitMs, listSelector }) {
      const response = await get(page.address, { validators, maxRedirectWaitMs });
      if (response.kind === "failed") return response;
      const current = response.status === 304 ? validators : await validatorsOf(response);
      const hasMoved = response.status !== 304 && response.permanentUrl !== page.address;
      if (hasMoved || current.bodyHash !== validators.bodyHash)
        return toFeed(response, page, { maxRedirectWaitMs, listSelector });
      response.release();
      const freshForMs = parseFreshness(response.headers, Date.now());
      return { kind: "unchanged", url: toPageUrl(page), validators: current, freshForMs };
    },
  };
}

async function validatorsOf({ bytes, headers }: HttpResponse): Promise<Validators> {
  return {
    etag: header(headers, "etag"),
    lastModified: header(headers, "last-modified"),
    bodyHash: await hashBytes(bytes),
  };
}
