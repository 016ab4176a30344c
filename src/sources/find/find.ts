import { decodeText } from "../../text/decode.ts";
import { cleanUrl } from "../../text/url/input.ts";
import { hasSecret } from "../../text/url/secrets.ts";
import { failure, NO_ADDRESS } from "../failures.ts";
import { type Answer, withCredentials } from "../fetch/client.ts";
import { header } from "../fetch/headers.ts";
import type { FetchedFeed, Fetcher, FetchFailure, FindResult } from "../fetcher.ts";
import { pageLinksOf } from "./page-links.ts";
import { feedBySiteRule } from "./site-rules.ts";

const USUAL_PLACES = ["feed", "feed.xml", "rss.xml", "atom.xml", "index.xml", "rss", "feed.atom", "feed.json"];
const MAX_GUESSES = 3;
/** YouTube names a channel's feed after some 700 KB of scripts. */
const PAGE_BYTES = 2 * 1024 * 1024;

/** Fetches one address as a feed. When it is a web page instead, the failure comes with that page. */
export type Load = (url: string) => Promise<FetchedFeed | (FetchFailure & { page?: Answer })>;

export async function discoverFeed(load: Load, typed: string): Promise<FindResult> {
  let url = cleanUrl(typed);
  if (!url) return NO_ADDRESS;
  const byRule = feedBySiteRule(url);
  const ruled = byRule ? await load(byRule) : null;
  if (ruled?.kind === "feed" || ruled?.cause === "busy") return ruled;

  let loaded = await load(url);
  const schemeGuessed = url.startsWith("https:") && !/https:/i.test(typed);
  // Some sites still have no certificate. A secret is not sent in the clear on a guess.
  if (loaded.kind === "failed" && loaded.cause === "network" && schemeGuessed && !hasSecret(url)) {
    url = url.replace("https:", "http:");
    const plain = await load(url);
    if (plain.kind === "feed" || plain.page) loaded = plain;
  }
  if (loaded.kind === "feed") return loaded;
  return loaded.page ? fromPage(load, loaded.page) : loaded;
}

async function fromPage(load: Load, page: Answer): Promise<FindResult> {
  const address = new URL(page.url);
  const own = (url: string): string => withCredentials(new URL(url), address).href;
  const html = decodeText(page.bytes.subarray(0, PAGE_BYTES), header(page.headers, "content-type"));
  const { feeds, commentFeeds, guesses } = pageLinksOf(html, page.url);
  if (feeds.length > 1) {
    return { kind: "choices", choices: [...feeds, ...commentFeeds].map((feed) => ({ ...feed, url: own(feed.url) })) };
  }

  const [declared] = feeds;
  const folder = address.pathname.replace(/\/[^/]*\.(?:html?|php|aspx?)$|\/$/, "");
  const places = (path: string): string[] => USUAL_PLACES.map((place) => `${address.origin}${path}/${place}`);
  // A link to another site's feed is more likely a recommendation than this site's own.
  const linked = guesses.filter((url) => isSameSite(new URL(url).hostname, address.hostname)).slice(0, MAX_GUESSES);
  const candidates = new Set(
    [declared?.url, ...places(folder), ...linked, ...places(""), commentFeeds[0]?.url].filter(
      (url) => url !== undefined,
    ),
  );
  let declaredFailure: FetchFailure | undefined;
  for (const url of candidates) {
    const result = await load(own(url));
    if (result.kind === "feed") return result;
    if (url === declared?.url) {
      declaredFailure = { ...result, message: `The page links to a feed that could not be read. ${result.message}` };
    }
    if (/^(?:busy|timeout|private)$/.test(result.cause)) return declaredFailure ?? result;
  }
  const message = `${address.hostname} answered with a web page that links to no feed. Try the address of its blog or its RSS icon.`;
  return declaredFailure ?? failure("no-feed", message);
}

function isSameSite(host: string, pageHost: string): boolean {
  return `.${host}`.endsWith(`.${pageHost.replace(/^www\./, "")}`) || host.endsWith(".feedburner.com");
}

/** Like `find`, for callers that have nobody to ask: of several feeds, the first. */
export async function findFirstFeed(fetcher: Fetcher, typed: string): Promise<FetchedFeed | FetchFailure> {
  let found = await fetcher.find(typed);
  if (found.kind === "choices" && found.choices[0]) found = await fetcher.find(found.choices[0].url);
  if (found.kind !== "choices") return found;
  return failure("no-feed", "That page links to further pages instead of a feed. Try the address behind its RSS icon.");
}
