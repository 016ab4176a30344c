import { hash, subtle } from "node:crypto";
import { parseFailure } from "./failures.ts";
import type { HttpResponse } from "./fetch/client.ts";
import { header, parseFreshness } from "./fetch/headers.ts";
import type { CheckResult, Validators } from "./fetcher.ts";
import { forwardingOfFeed, forwardingOfPage } from "./find/forwarding.ts";
import { withoutGeneratorErrors } from "./generator-errors.ts";
import { LARGE_BYTES, type Parser } from "./parse/parser.ts";
import { isWholeDocument } from "./whole-document.ts";

const NO_HASHES: ReadonlySet<string> = new Set();
/** Stands in `Validators.bodyHash` for the fingerprint of a document that lacks its end. */
const TRUNCATED = "truncated";

/** What is stored of the feed that a response is compared with. */
export interface KnownFeed {
  validators: Validators;
  knownHashes(): Promise<ReadonlySet<string>>;
}

export interface Reading {
  result: CheckResult;
  /** The URL that answered, after all redirects. */
  finalUrl?: string;
  /** The address at which the response says that the feed is now, unless an earlier check has tried it. */
  forwardsTo?: string | null;
  /** The response, if it is a web page. */
  page?: HttpResponse;
}

/** Reads the response to a request for `url`, and parses no more of it than differs from the `known` feed. */
export async function readResponse(
  parser: Parser,
  response: HttpResponse,
  url: string,
  known?: KnownFeed,
): Promise<Reading> {
  const { bytes, headers, interruption } = response;
  const freshForMs = parseFreshness(headers, Date.now());
  // Keep the validators that were sent, which are known to work: some servers return a different ETag with a 304.
  if (known && response.status === 304)
    return { result: { kind: "unchanged", url, validators: known.validators, freshForMs } };
  const previous = response.permanentUrl === url ? known : undefined;
  const [knownBytes, knownFingerprint, triedAddress] = previous?.validators.bodyHash?.split(".") ?? [];
  const bytesHash = await hashBytes(bytes);
  if (bytesHash === knownBytes && !interruption && (triedAddress || !(response.unprovenUrl || headers.refresh))) {
    const validators = validatorsOf(response, [bytesHash, knownFingerprint, triedAddress]);
    return { result: { kind: "unchanged", url, validators, freshForMs } };
  }

  const contentType = header(headers, "content-type");
  const fingerprint = await parser.fingerprint({ bytes, contentType });
  if (interruption && !isWholeDocument(bytes, fingerprint)) return { result: interruption };
  const newUrl = response.unprovenUrl ?? forwardingOfFeed(response, fingerprint?.newUrl);
  const address = newUrl ? hash("sha1", newUrl, "base64url").slice(0, 8) : undefined;
  const found = { finalUrl: response.url, forwardsTo: address === triedAddress || newUrl === url ? null : newUrl };
  const validators = validatorsOf(response, [
    bytesHash,
    fingerprint?.truncated ? TRUNCATED : fingerprint?.hash,
    address,
  ]);
  const freshness = (ttlMs: number | null): number | null => Math.max(freshForMs ?? 0, ttlMs ?? 0) || null;
  if (fingerprint && fingerprint.hash === knownFingerprint)
    return { ...found, result: { kind: "unchanged", url, validators, freshForMs: freshness(fingerprint.ttlMs) } };

  const knownHashes = (await previous?.knownHashes()) ?? NO_HASHES;
  const parsed = await parser.parse({ bytes, contentType, url: response.url, knownHashes }, fingerprint);
  if (parsed.kind === "feed") {
    const feed = withoutGeneratorErrors(parsed.feed, response.url);
    if ("kind" in feed) return { result: feed };
    return {
      ...found,
      result: { kind: "feed", url: response.permanentUrl, validators, freshForMs: freshness(parsed.ttlMs), feed },
    };
  }
  const result = parseFailure(parsed, new URL(response.url).hostname);
  if (parsed.kind !== "no-feed" || result.cause !== "no-feed") return { result };
  const isPage = parsed.found === "page" || /html/i.test(contentType ?? "");
  return { ...found, result, forwardsTo: forwardingOfPage(response), page: isPage ? response : undefined };
}

export async function hashBytes(bytes: Uint8Array): Promise<string> {
  if (bytes.length <= LARGE_BYTES) return hash("sha1", bytes, "base64url");
  return Buffer.from(await subtle.digest("SHA-1", bytes as Uint8Array<ArrayBuffer>)).toString("base64url");
}

function validatorsOf({ headers }: HttpResponse, hashes: (string | undefined)[]): Validators {
  const bodyHash = hashes.join(".").replace(/\.+$/, "");
  // With the validators of a truncated document, the server would answer 304 and never send the rest.
  if (hashes[1] === TRUNCATED) return { etag: null, lastModified: null, bodyHash };
  return { etag: header(headers, "etag"), lastModified: header(headers, "last-modified"), bodyHash };
}
