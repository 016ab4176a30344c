import { cleanUrl } from "../text/url/input.ts";
import { resolveLink } from "../text/url/links.ts";
import { AUTO, parsePageUrl } from "../text/url/page-url.ts";
import { failure } from "./failures.ts";
import { type ClientOptions, createClient, type GetOptions, MAX_ICON_BYTES } from "./fetch/client.ts";
import { header } from "./fetch/headers.ts";
import { type CheckResult, type FetchedFeed, type Fetcher, type FetchFailure, NO_VALIDATORS } from "./fetcher.ts";
import { discoverFeed, discoverFirstInPage, type LoadFeed, mayTryHttp } from "./find/find.ts";
import { isCookieGate } from "./find/forwarding.ts";
import { findHub } from "./hub.ts";
import { followForwarding } from "./moves.ts";
import { createPageFetcher } from "./page-feeds/page-fetcher.ts";
import { createParser } from "./parse/parser.ts";
import { type KnownFeed, type Reading, readResponse } from "./read-response.ts";
import { isWholeDocument } from "./whole-document.ts";

export function createFetcher(options: ClientOptions & { findHubs?: boolean }): Fetcher {
  const client = createClient(options);
  const parser = createParser();
  const pages = createPageFetcher(client, options.userAgent, loader);

  /** Holds the response's share of the memory budget until it has been read. */
  async function read(url: string, getOptions?: GetOptions, known?: KnownFeed): Promise<Reading> {
    const response = await client.get(url, "feed", getOptions);
    if (response.kind === "failed") return { result: response };
    const reading = await readResponse(parser, response, url, known).finally(response.release);
    if (options.findHubs && reading.result.kind === "feed") reading.result.hub = findHub(url, response);
    return reading;
  }

  /** The feed behind a page that sets a cookie and refreshes. `url` stays its address if it needs the cookie. */
  async function readBehindGate(
    url: string,
    { page, forwardsTo }: Reading,
    getOptions?: GetOptions,
  ): Promise<FetchedFeed | null> {
    if (!page || !isCookieGate(page)) return null;
    const { result } = await read(forwardsTo ?? page.url, { ...getOptions, cookiesFrom: page });
    if (result.kind !== "feed") return null;
    const direct = forwardsTo ? (await read(forwardsTo, getOptions)).result : null;
    // The cast is safe: without a known feed, no entry is unchanged.
    return (direct?.kind === "feed" ? direct : { ...result, url, validators: NO_VALIDATORS }) as FetchedFeed;
  }

  function loader(getOptions?: GetOptions): LoadFeed {
    return async (url) => {
      const first = await read(url, getOptions);
      const gated = await readBehindGate(url, first, getOptions);
      if (gated) return gated;
      // Discovery follows a page's refresh itself, since it may lead to another page.
      const result = first.page ? first.result : await followForwarding(url, first, (next) => read(next, getOptions));
      // The cast is safe: without a known feed, neither the document nor any entry is unchanged.
      return result.kind === "failed" ? { ...result, page: first.page } : (result as FetchedFeed);
    };
  }

  async function check(
    ...[url, validators, knownHashes, { maxRedirectWaitMs, discover, listSelector } = {}]: Parameters<Fetcher["check"]>
  ): Promise<CheckResult> {
    const followedPage = parsePageUrl(url);
    if (followedPage) return pages.check(followedPage, validators, { maxRedirectWaitMs, listSelector });
    const first = await read(url, { validators, maxRedirectWaitMs }, { validators, knownHashes });
    if (!first.page && !first.forwardsTo) return first.result;
    const onward = { validators: NO_VALIDATORS, maxRedirectWaitMs, firstHost: new URL(url).hostname };
    const gated = await readBehindGate(url, first, onward);
    if (gated) return gated;
    if (discover && first.page) return discoverFirstInPage(loader(onward), url, first.page);
    return followForwarding(url, first, (next) => read(next, onward));
  }

  async function find(input: string, typedSelector?: string): ReturnType<Fetcher["find"]> {
    const url = cleanUrl(input);
    const named = url ? parsePageUrl(url) : null;
    const [address, selector] = [named?.address ?? url, typedSelector ?? named?.selector];
    if (address && selector) {
      const loaded = await pages.load({ address, selector });
      if (loaded.kind === "failed" && loaded.cause === "no-feed" && typedSelector === AUTO) {
        // The address may be that of a feed, which has no list either.
        const found = await discoverFeed(loader(), address);
        return found.kind === "failed" ? loaded : found;
      }
      if (loaded.kind === "feed" || !mayTryHttp(input, address, loaded)) return loaded;
      const overHttp = await pages.load({ address: address.replace("https:", "http:"), selector });
      return overHttp.kind === "failed" && overHttp.cause === "network" ? loaded : overHttp;
    }
    const found = await discoverFeed(loader(), input);
    if (found.kind !== "failed") return found;
    const { page, ...noFeed } = found;
    return page ? pages.offer(page, noFeed) : noFeed;
  }

  async function page(url: string, wanted: "page" | "head" | "icon"): ReturnType<Fetcher["fetchPage"]> {
    const response = await client.get(url, wanted);
    if (response.kind === "failed") return response;
    response.release();
    if (wanted === "page" && response.interruption && !isWholeDocument(response.bytes, null))
      return response.interruption;
    if (wanted === "icon" && response.interruption) return response.interruption;
    // A server may compress the file although it was asked not to, and the download's limit counts compressed bytes.
    if (wanted === "icon" && response.bytes.length > MAX_ICON_BYTES) return failure("limit", "That icon is too large.");
    const contentType = header(response.headers, "content-type");
    return { kind: "page", url: resolveLink(response.url, null) ?? url, bytes: response.bytes, contentType };
  }

  return {
    check: (...args) => check(...args).catch(unexpectedFailure),
    find: (...args) => find(...args).catch(unexpectedFailure),
    fetchPage: (url) => page(url, "page").catch(unexpectedFailure),
    fetchHead: (url) => page(url, "head").catch(unexpectedFailure),
    fetchIcon: (url) => page(url, "icon").catch(unexpectedFailure),
    postForm: (url, form) => client.post(url, form).catch(unexpectedFailure),
    async close() {
      await Promise.all([client.close(), parser.close()]);
    },
  };
}

function unexpectedFailure(error: unknown): FetchFailure {
  const reason = error instanceof Error ? error.message.split("\n")[0] : "an unknown fault";
  return failure("network", `The bot could not finish reading that address (${reason}). Try again later.`);
}
