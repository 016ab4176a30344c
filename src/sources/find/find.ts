import { decodeText } from "../../text/decode.ts";
import { cleanUrl } from "../../text/url/input.ts";
import { hasSecret } from "../../text/url/secrets.ts";
import { failure, INVALID_URL } from "../failures.ts";
import type { HttpResponse } from "../fetch/client.ts";
import { header } from "../fetch/headers.ts";
import { withCredentials } from "../fetch/urls.ts";
import type { FetchedFeed, Fetcher, FetchFailure, FindResult, PageOffer } from "../fetcher.ts";
import { feedBySiteRule } from "../site-rules/feeds.ts";
import { forwardingOfPage } from "./forwarding.ts";
import { pageLinksOf } from "./page-links.ts";

const COMMON_FEED_PATHS = ["feed", "feed.xml", "rss.xml", "atom.xml", "index.xml", "rss", "feed.atom", "feed.json"];
const MAX_GUESSES = 3;
const MAX_REFRESHES = 3;
const ENDS_DISCOVERY = /^(?:busy|crowded|timeout|private|offline)$/;
/** How much of a page is searched for feed links. YouTube puts a channel's link after some 700 KB of scripts. */
const MAX_PAGE_BYTES = 2 * 1024 * 1024;

/** Fetches one URL as a feed. When the response is a web page instead, the failure carries that page. */
export type LoadFeed = (url: string) => Promise<FetchedFeed | (FetchFailure & { page?: HttpResponse })>;

/** When a page has no feed, the failure carries that page, and whether it names a feed that could not be read. */
type Discovered = Exclude<FindResult, FetchFailure | PageOffer> | NoFeed;
export type NoFeed = FetchFailure & { page?: HttpResponse; namesFeed?: boolean };

/**
 * Tries a rule for a well-known site, then the URL itself, then the feeds that its page links to, then common paths.
 */
export async function discoverFeed(load: LoadFeed, input: string): Promise<Discovered> {
  let url = cleanUrl(input);
  if (!url) return INVALID_URL;
  const ruleUrl = feedBySiteRule(url);
  const ruleResult = ruleUrl ? await load(ruleUrl) : null;
  if (ruleResult?.kind === "feed" || ruleResult?.cause === "busy") return ruleResult;

  let loaded = await load(url);
  if (loaded.kind === "failed" && mayTryHttp(input, url, loaded)) {
    url = url.replace("https:", "http:");
    const overHttp = await load(url);
    if (overHttp.kind === "feed" || overHttp.page) loaded = overHttp;
  }
  if (loaded.kind === "feed") return loaded;
  return loaded.page ? discoverInPage(load, loaded.page) : loaded;
}

/** Some sites have no certificate. A secret in the URL rules http out, since it would travel unencrypted. */
export function mayTryHttp(input: string, url: string, { cause }: FetchFailure): boolean {
  return cause === "network" && url.startsWith("https:") && !/https:/i.test(input) && !hasSecret(url);
}

/** Like `discoverFeed`, for the `page` that `url` has already answered with. Of several feeds it takes the first. */
export async function discoverFirstInPage(
  load: LoadFeed,
  url: string,
  page: HttpResponse,
): Promise<FetchedFeed | FetchFailure> {
  const ruleUrl = feedBySiteRule(url);
  const ruleResult = ruleUrl ? await load(ruleUrl) : null;
  if (ruleResult?.kind === "feed" || ruleResult?.cause === "busy") return ruleResult;
  const found = await discoverInPage(load, page);
  const result = found.kind === "choices" ? await load(found.choices[0]?.url ?? url) : found;
  // "gone" would pause the follows, though the page itself is still there.
  return result.kind === "failed" && result.cause === "gone" ? failure("no-feed", result.message) : result;
}

/** `earlier` are the URLs of the pages that led here by a refresh, and `tried` those that turned out to be no feed. */
async function discoverInPage(
  load: LoadFeed,
  page: HttpResponse,
  earlier: string[] = [],
  tried = new Set<string>(),
): Promise<Discovered> {
  const pageUrl = new URL(page.url);
  const withPageCredentials = (url: string): string => withCredentials(new URL(url), pageUrl).href;
  const html = decodeText(page.bytes.subarray(0, MAX_PAGE_BYTES), header(page.headers, "content-type"));
  const { feeds, commentFeeds, guesses } = pageLinksOf(html, page.url);
  if (feeds.length > 1) {
    return {
      kind: "choices",
      choices: [...feeds, ...commentFeeds].map((feed) => ({ ...feed, url: withPageCredentials(feed.url) })),
    };
  }

  const [declared] = feeds;
  const refresh = declared || earlier.length >= MAX_REFRESHES ? null : forwardingOfPage(page);
  let lastPage = page;
  if (refresh && !earlier.includes(refresh)) {
    const loaded = await load(refresh);
    if (loaded.kind === "feed") return loaded;
    const found: Discovered = loaded.page
      ? await discoverInPage(load, loaded.page, [...earlier, page.url], tried)
      : loaded;
    if (found.kind !== "failed" || ENDS_DISCOVERY.test(found.cause)) return found;
    lastPage = found.page ?? page;
  }

  const folder = pageUrl.pathname.replace(/\/[^/]*\.(?:html?|php|aspx?)$|\/$/, "");
  const commonUrls = (path: string): string[] => COMMON_FEED_PATHS.map((name) => `${pageUrl.origin}${path}/${name}`);
  // A link to another site's feed is more likely a recommendation than this site's own.
  const linked = guesses.filter((url) => isSameSite(new URL(url).hostname, pageUrl.hostname)).slice(0, MAX_GUESSES);
  const candidates = new Set(
    [declared?.url, ...commonUrls(folder), ...linked, ...commonUrls(""), commentFeeds[0]?.url].filter(
      (url) => url !== undefined,
    ),
  );
  let declaredFailure: FetchFailure | undefined;
  for (const url of candidates) {
    if (tried.has(url)) continue;
    tried.add(url);
    const result = await load(withPageCredentials(url));
    if (result.kind === "feed") return result;
    if (url === declared?.url) {
      declaredFailure = { ...result, message: `The page links to a feed that could not be read. ${result.message}` };
    }
    if (ENDS_DISCOVERY.test(result.cause)) return declaredFailure ?? result;
  }
  const message = `${pageUrl.hostname} answered with a web page that links to no feed. Try the address of its blog or its RSS icon.`;
  return { ...(declaredFailure ?? failure("no-feed", message)), page: lastPage, namesFeed: Boolean(declaredFailure) };
}

function isSameSite(host: string, pageHost: string): boolean {
  return `.${host}`.endsWith(`.${pageHost.replace(/^www\./, "")}`) || host.endsWith(".feedburner.com");
}

/** Like `Fetcher.find`, for callers that cannot ask a person to choose: takes the first of several feeds. */
export async function findFirstFeed(fetcher: Fetcher, input: string): Promise<FetchedFeed | FetchFailure | PageOffer> {
  let found = await fetcher.find(input);
  if (found.kind === "choices" && found.choices[0]) found = await fetcher.find(found.choices[0].url);
  if (found.kind !== "choices") return found;
  return failure("no-feed", "That page links to further pages instead of a feed. Try the address behind its RSS icon.");
}
