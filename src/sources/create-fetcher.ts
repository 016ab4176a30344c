import { hash, subtle } from "node:crypto";
import { resolveLink } from "../text/url/links.ts";
import { failure, parseFailure } from "./failures.ts";
import { type Answer, type ClientOptions, createClient } from "./fetch/client.ts";
import { freshFor, header } from "./fetch/headers.ts";
import type { CheckResult, FetchedFeed, Fetcher, FetchFailure, Validators } from "./fetcher.ts";
import { discoverFeed, type Load } from "./find/find.ts";
import { createParser, LARGE_BYTES } from "./parse/parser.ts";
import type { ParseResult } from "./parse/result.ts";

const NONE: ReadonlySet<string> = new Set();

export function createFetcher(options: ClientOptions): Fetcher {
  const client = createClient(options);
  const parser = createParser();

  function parse({ bytes, headers, url }: Answer, known: ReadonlySet<string>): Promise<ParseResult> {
    return parser.parse({ bytes, contentType: header(headers, "content-type"), url, known });
  }

  async function check(
    url: string,
    previous: Validators,
    knownHashes: () => Promise<ReadonlySet<string>>,
  ): Promise<CheckResult> {
    const answer = await client.get(url, "feed", previous);
    if (answer.kind === "failed") return answer;
    const moved = answer.lastingUrl !== url;
    const freshForMs = freshFor(answer.headers, Date.now());
    // The validators that were sent are the ones known to work: some servers write another ETag on a 304.
    if (answer.status === 304) return { kind: "unchanged", url, validators: previous, freshForMs };
    const validators = await validatorsOf(answer);
    if (!moved && validators.bodyHash === previous.bodyHash) return { kind: "unchanged", url, validators, freshForMs };
    return outcome(answer, await parse(answer, moved ? NONE : await knownHashes()), validators);
  }

  const load: Load = async (url) => {
    const answer = await client.get(url, "feed");
    if (answer.kind === "failed") return answer;
    const parsed = await parse(answer, NONE);
    // With no hashes known, no entry is left out as unchanged.
    const result = outcome(answer, parsed, await validatorsOf(answer)) as FetchedFeed | FetchFailure;
    const isPage =
      parsed.kind === "no-feed" &&
      (parsed.found === "page" || /html/i.test(header(answer.headers, "content-type") ?? ""));
    return isPage && result.kind === "failed" && result.cause === "no-feed" ? { ...result, page: answer } : result;
  };

  async function page(url: string): ReturnType<Fetcher["fetchPage"]> {
    const answer = await client.get(url, "page");
    if (answer.kind === "failed") return answer;
    const contentType = header(answer.headers, "content-type");
    return { kind: "page", url: resolveLink(answer.url, null) ?? url, bytes: answer.bytes, contentType };
  }

  return {
    check: (...parameters) => check(...parameters).catch(internalFault),
    find: (typed) => discoverFeed(load, typed).catch(internalFault),
    fetchPage: (url) => page(url).catch(internalFault),
    async close() {
      await Promise.all([client.close(), parser.close()]);
    },
  };
}

function outcome(
  answer: Answer,
  parsed: ParseResult,
  validators: Validators,
): Exclude<CheckResult, { kind: "unchanged" }> {
  if (parsed.kind !== "feed") return parseFailure(parsed, new URL(answer.url).hostname);
  const freshForMs = Math.max(freshFor(answer.headers, Date.now()) ?? 0, parsed.ttlMs ?? 0) || null;
  return { kind: "feed", url: answer.lastingUrl, validators, freshForMs, feed: parsed.feed };
}

async function validatorsOf({ headers, bytes }: Answer): Promise<Validators> {
  const digest =
    bytes.length > LARGE_BYTES
      ? Buffer.from(await subtle.digest("SHA-1", bytes as Uint8Array<ArrayBuffer>))
      : hash("sha1", bytes, "buffer");
  return {
    etag: header(headers, "etag"),
    lastModified: header(headers, "last-modified"),
    bodyHash: digest.toString("base64url"),
  };
}

function internalFault(error: unknown): FetchFailure {
  const reason = error instanceof Error ? error.message.split("\n")[0] : "an unknown fault";
  return failure("network", `The bot could not finish reading that address (${reason}). Try again later.`);
}
