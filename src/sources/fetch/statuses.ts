import { badStatus, blocked, busy } from "../failures.ts";
import type { FetchFailure } from "../fetcher.ts";
import { isChallenge } from "../parse/document.ts";
import { parseRetryAfter } from "./headers.ts";
import type { RawResponse } from "./http/transport.ts";

export const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** Null for a document, a redirect, and the 304 of a `conditional` request. */
export function failureOf(
  host: string,
  { status, headers, bytes }: RawResponse,
  conditional: boolean,
): FetchFailure | null {
  if (
    headers["cf-mitigated"] ||
    headers["x-amzn-waf-action"] ||
    (status === 503 && isChallenge(bytes.toString("latin1")))
  ) {
    return blocked(host, "it answered with a check for human visitors");
  }
  if (status < 300 || (status === 304 && conditional) || (REDIRECTS.has(status) && headers.location)) return null;
  const until = status === 429 || status === 503 ? parseRetryAfter(headers, Date.now()) : null;
  return until || status === 429 ? busy(host, until) : badStatus(host, status);
}
