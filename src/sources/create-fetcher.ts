import { hash, subtle } from "node:crypto";
import { resolveLink } from "../text/url/links.ts";
import { failure, parseFailure } from "./failures.ts";
import { type ClientOptions, createClient, type HttpResponse } from "./fetch/client.ts";
import { header, parseFreshness } from "./fetch/headers.ts";
import type { CheckResult, FetchedFeed, Fetcher, FetchFailure, Validators } from "./fetcher.ts";
import { discoverFeed, type LoadFeed } from "./find/find.ts";
import type { Fingerprint } from "./parse/fingerprint.ts";
import { createParser, LARGE_BYTES } from "./parse/parser.ts";
import type { ParseResult } from "./parse/result.ts";

const NO_HASHES: ReadonlySet<string> = new Set();

export function createFetcher(options: ClientOptions): Fetcher {
  const client = createClient(options);
  const parser = createParser();

  function parse(
    { bytes, headers, url }: HttpResponse,
    fingerprint: Fingerprint | null,
    knownHashes: ReadonlySet<string>,
  ): Promise<ParseResult> {
    return parser.parse({ bytes, contentType: header(headers, "content-type"), url, knownHashes }, fingerprint);
  }

  function fingerprintOf({ bytes, headers }: HttpResponse): Promise<Fingerprint | null> {
    return parser.fingerprint({ bytes, contentType: header(headers, "content-type") });
  }

  /** Holds the response's share of the memory budget until `read` is done with it. */
  async function withResponse<Result>(
    request: Promise<HttpResponse | FetchFailure>,
    read: (response: HttpResponse) => Promise<Result>,
  ): Promise<Result | FetchFailure> {
    const response = await request;
    return response.kind === "failed" ? response : read(response).finally(response.release);
  }

  async function readChanges(
    response: HttpResponse,
    url: string,
    previous: Validators,
    knownHashes: () => Promise<ReadonlySet<string>>,
  ): Promise<CheckResult> {
    const moved = response.permanentUrl !== url;
    const freshForMs = parseFreshness(response.headers, Date.now());
    // Keep the validators that were sent, which are known to work: some servers return a different ETag with a 304.
    if (response.status === 304) return { kind: "unchanged", url, validators: previous, freshForMs };
    const [knownBytes, knownFingerprint] = moved ? [] : (previous.bodyHash?.split(".") ?? []);
    const bytesHash = await hashBytes(response.bytes);
    if (bytesHash === knownBytes)
      return { kind: "unchanged", url, validators: validatorsOf(response, bytesHash, knownFingerprint), freshForMs };
    const fingerprint = await fingerprintOf(response);
    const validators = validatorsOf(response, bytesHash, fingerprint?.hash);
    if (fingerprint && fingerprint.hash === knownFingerprint)
      return { kind: "unchanged", url, validators, freshForMs: freshnessOf(response, fingerprint.ttlMs) };
    return toCheckResult(
      response,
      await parse(response, fingerprint, moved ? NO_HASHES : await knownHashes()),
      validators,
    );
  }

  async function readFeedOrPage(response: HttpResponse): ReturnType<LoadFeed> {
    const fingerprint = await fingerprintOf(response);
    const parsed = await parse(response, fingerprint, NO_HASHES);
    const validators = validatorsOf(response, await hashBytes(response.bytes), fingerprint?.hash);
    // The cast is safe: with no known hashes, the parser returns no `UnchangedEntry`.
    const result = toCheckResult(response, parsed, validators) as FetchedFeed | FetchFailure;
    const isPage =
      parsed.kind === "no-feed" &&
      (parsed.found === "page" || /html/i.test(header(response.headers, "content-type") ?? ""));
    return isPage && result.kind === "failed" && result.cause === "no-feed" ? { ...result, page: response } : result;
  }

  const load: LoadFeed = (url) => withResponse(client.get(url, "feed"), readFeedOrPage);

  async function page(url: string): ReturnType<Fetcher["fetchPage"]> {
    const response = await client.get(url, "page");
    if (response.kind === "failed") return response;
    response.release();
    const contentType = header(response.headers, "content-type");
    return { kind: "page", url: resolveLink(response.url, null) ?? url, bytes: response.bytes, contentType };
  }

  return {
    check: (url, previous, knownHashes, maxRedirectWaitMs) =>
      withResponse(client.get(url, "feed", previous, maxRedirectWaitMs), (response) =>
        readChanges(response, url, previous, knownHashes),
      ).catch(unexpectedFailure),
    find: (input) => discoverFeed(load, input).catch(unexpectedFailure),
    fetchPage: (url) => page(url).catch(unexpectedFailure),
    async close() {
      await Promise.all([client.close(), parser.close()]);
    },
  };
}

function toCheckResult(
  response: HttpResponse,
  parsed: ParseResult,
  validators: Validators,
): Exclude<CheckResult, { kind: "unchanged" }> {
  if (parsed.kind !== "feed") return parseFailure(parsed, new URL(response.url).hostname);
  const freshForMs = freshnessOf(response, parsed.ttlMs);
  return { kind: "feed", url: response.permanentUrl, validators, freshForMs, feed: parsed.feed };
}

function freshnessOf({ headers }: HttpResponse, ttlMs: number | null): number | null {
  return Math.max(parseFreshness(headers, Date.now()) ?? 0, ttlMs ?? 0) || null;
}

async function hashBytes(bytes: Uint8Array): Promise<string> {
  if (bytes.length <= LARGE_BYTES) return hash("sha1", bytes, "base64url");
  return Buffer.from(await subtle.digest("SHA-1", bytes as Uint8Array<ArrayBuffer>)).toString("base64url");
}

function validatorsOf({ headers }: HttpResponse, bytesHash: string, fingerprint: string | undefined): Validators {
  return {
    etag: header(headers, "etag"),
    lastModified: header(headers, "last-modified"),
    bodyHash: fingerprint ? `${bytesHash}.${fingerprint}` : bytesHash,
  };
}

function unexpectedFailure(error: unknown): FetchFailure {
  const reason = error instanceof Error ? error.message.split("\n")[0] : "an unknown fault";
  return failure("network", `The bot could not finish reading that address (${reason}). Try again later.`);
}
