import { resolveLink } from "../text/url/links.ts";
import { failure } from "./failures.ts";
import { type ClientOptions, createClient, type GetOptions } from "./fetch/client.ts";
import { header } from "./fetch/headers.ts";
import { type CheckResult, type FetchedFeed, type Fetcher, type FetchFailure, NO_VALIDATORS } from "./fetcher.ts";
import { discoverFeed, discoverFirstInPage, type LoadFeed } from "./find/find.ts";
import { followForwarding } from "./moves.ts";
import { createParser } from "./parse/parser.ts";
import { type KnownFeed, type Reading, readResponse } from "./read-response.ts";
import { isWholeDocument } from "./whole-document.ts";

export function createFetcher(options: ClientOptions): Fetcher {
  const client = createClient(options);
  const parser = createParser();

  /** Holds the response's share of the memory budget until it has been read. */
  async function read(url: string, getOptions?: GetOptions, known?: KnownFeed): Promise<Reading> {
    const response = await client.get(url, "feed", getOptions);
    if (response.kind === "failed") return { result: response };
    return readResponse(parser, response, url, known).finally(response.release);
  }

  function loader(getOptions?: GetOptions): LoadFeed {
    return async (url) => {
      const first = await read(url, getOptions);
      // Discovery follows a page's refresh itself, since it may lead to another page.
      const result = first.page ? first.result : await followForwarding(url, first, (next) => read(next, getOptions));
      // The cast is safe: without a known feed, neither the document nor any entry is unchanged.
      return result.kind === "failed" ? { ...result, page: first.page } : (result as FetchedFeed);
    };
  }

  async function check(
    ...[url, validators, knownHashes, { maxRedirectWaitMs, discover } = {}]: Parameters<Fetcher["check"]>
  ): Promise<CheckResult> {
    const first = await read(url, { validators, maxRedirectWaitMs }, { validators, knownHashes });
    const page = discover && first.page;
    if (!page && !first.forwardsTo) return first.result;
    const onward = { validators: NO_VALIDATORS, maxRedirectWaitMs, firstHost: new URL(url).hostname };
    if (page) return discoverFirstInPage(loader(onward), url, page);
    return followForwarding(url, first, (next) => read(next, onward));
  }

  async function page(url: string): ReturnType<Fetcher["fetchPage"]> {
    const response = await client.get(url, "page");
    if (response.kind === "failed") return response;
    response.release();
    if (response.interruption && !isWholeDocument(response.bytes, null)) return response.interruption;
    const contentType = header(response.headers, "content-type");
    return { kind: "page", url: resolveLink(response.url, null) ?? url, bytes: response.bytes, contentType };
  }

  return {
    check: (...args) => check(...args).catch(unexpectedFailure),
    find: (input) => discoverFeed(loader(), input).catch(unexpectedFailure),
    fetchPage: (url) => page(url).catch(unexpectedFailure),
    async close() {
      await Promise.all([client.close(), parser.close()]);
    },
  };
}

function unexpectedFailure(error: unknown): FetchFailure {
  const reason = error instanceof Error ? error.message.split("\n")[0] : "an unknown fault";
  return failure("network", `The bot could not finish reading that address (${reason}). Try again later.`);
}
