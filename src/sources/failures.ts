import { STATUS_CODES } from "node:http";
import {
  codeOf,
  DeadlineError,
  HostProxyError,
  IncompleteChainError,
  LookupError,
  OfflineError,
  PrivateAddressError,
  ProxyRefusalError,
  TooLargeError,
} from "./fetch/errors.ts";
import type { FetchFailure } from "./fetcher.ts";
import type { ParseResult } from "./parse/result.ts";

// Messages name the host and never the rest of a URL, which may hold a secret.

export function failure(cause: FetchFailure["cause"], message: string): FetchFailure {
  return { kind: "failed", cause, message };
}

export const INVALID_URL = failure(
  "invalid-url",
  "That is not a web address. Give the address of a site or its feed, such as https://example.com/feed.",
);

function privateAddress(host: string): FetchFailure {
  return failure(
    "private",
    `${host} is a private address, which this bot does not fetch from. Whoever runs the bot can allow it in ALLOW_PRIVATE_HOSTS.`,
  );
}

export function blocked(host: string, reason: string): FetchFailure {
  return failure(
    "blocked",
    `${host} blocks this bot (${reason}). Ask the site to let feed readers in, or try another address for its feed. Whoever runs the bot can give this host its own User-Agent, cookie or proxy in HOST_OVERRIDES.`,
  );
}

/** A feed's status shows the message long after the check, so it gives the wait's length and no time from now. */
export function busy(host: string, until: number | null): FetchFailure {
  if (until === null) return failure("busy", `${host} is getting too many requests (HTTP 429). Try again later.`);
  const minutes = Math.ceil((until - Date.now()) / 60_000);
  const delay = minutes <= 1 ? "a minute" : minutes < 120 ? `${minutes} minutes` : `${Math.ceil(minutes / 60)} hours`;
  return {
    ...failure("busy", `${host} is busy and asked this bot to wait ${delay} before the next try.`),
    retryAfter: { host, until },
  };
}

export function badStatus(host: string, status: number): FetchFailure {
  if (status === 403) return blocked(host, "HTTP 403");
  if (status === 410)
    return failure(
      "gone",
      `${host} says that this address is gone for good (HTTP 410). Look on the site for a new one.`,
    );
  if (status === 404)
    return failure(
      "status",
      `That address was not found on ${host} (HTTP 404). Check it, or try the site's home page.`,
    );
  if (status === 401) {
    return failure(
      "status",
      `${host} wants a valid user name and password (HTTP 401). Put them in the address, as in https://name:password@${host}/feed.`,
    );
  }
  const advice =
    status >= 500 ? "The site has a problem, so try again later." : "Check that the address opens in a browser.";
  const name = STATUS_CODES[status] ? ` (${STATUS_CODES[status]})` : "";
  return {
    ...failure("status", `${host} answered with HTTP ${status}${name}. ${advice}`),
    isServerError: status >= 500,
  };
}

const OFFLINE_REASONS: Record<OfflineError["part"], string> = {
  "name servers": "its own name servers do not answer",
  network: "its own network is down or out of sockets",
  proxy: "its proxy cannot be reached or turns down its password",
};

const NETWORK_ERRORS: [code: RegExp, sentence: string][] = [
  [/ENOTFOUND/, "was not found. Check the spelling of the address."],
  [/ECONNREFUSED/, "refused the connection. Check the address, or try again later."],
  [/CERT_HAS_EXPIRED/, "has an expired security certificate. Tell the site's owner, or try again later."],
  [
    /CERT|SIGNATURE|ISSUER/,
    "has a security certificate that cannot be trusted. Check the address, or tell the site's owner.",
  ],
  [/SSL|TLS|EPROTO/, "could not set up a secure connection. Check whether its address begins with http:// instead."],
  [/ECONNRESET|EPIPE|SOCKET|HTTP2/, "closed the connection before it had answered in full. Try again later."],
  [/^HPE_/, "sent an answer that is not valid HTTP. Check the address, or tell the site's owner."],
  [/^Z_|^ERR__ERROR/, "sent a damaged answer. Try again later."],
];

/** Explains an error that a request to `host` ended with. */
export function requestFailure(
  host: string,
  error: unknown,
  { maxBytes, timeoutMs }: { maxBytes: number; timeoutMs: number },
): FetchFailure {
  if (error instanceof PrivateAddressError) return privateAddress(host);
  if (error instanceof TooLargeError) {
    const limit = `${Number((maxBytes / (maxBytes % 1000 === 0 ? 1e6 : 2 ** 20)).toPrecision(3))} MB`;
    return failure(
      "limit",
      `The answer from ${host} is larger than the size limit of ${limit}. Look for a feed with fewer entries.`,
    );
  }
  if (error instanceof DeadlineError) {
    return failure(
      "timeout",
      `${host} timed out: it did not finish answering within ${timeoutMs / 1000} s. Try again later.`,
    );
  }
  if (error instanceof OfflineError) {
    return failure(
      "offline",
      `The bot could not reach ${host}, because ${OFFLINE_REASONS[error.part]}. Try again later, or tell whoever runs the bot.`,
    );
  }
  if (error instanceof LookupError && error.reason === "failed") {
    return failure(
      "dns",
      `${host} was not found, because the name lookup failed. Check the spelling, or try again later.`,
    );
  }
  if (error instanceof IncompleteChainError) {
    return failure(
      "network",
      `${host} sends an incomplete certificate chain, and no intermediate certificate could be fetched that links it to a trusted authority. Ask the site's owner to serve the full chain.`,
    );
  }
  if (error instanceof HostProxyError) {
    return failure(
      "network",
      `The proxy for ${host} cannot be reached or refused the request. Whoever runs the bot can check HOST_OVERRIDES.`,
    );
  }
  if (error instanceof ProxyRefusalError) {
    return failure(
      "network",
      `The proxy refused to connect to ${host}. Whoever runs the bot can check HTTPS_PROXY and NO_PROXY.`,
    );
  }
  const code = error instanceof LookupError ? "ENOTFOUND" : codeOf(error);
  const sentence = NETWORK_ERRORS.find(([codes]) => codes.test(code))?.[1];
  return failure("network", `${host} ${sentence ?? "could not be reached. Check the address, or try again later."}`);
}

const NO_FEED_MESSAGES = {
  nothing: "is empty. Check the address, or try again later.",
  page: "is a web page, not a feed. Look on the site for the address of its feed.",
  broken: "is a feed that is cut off or damaged. Try again later, or tell the site's owner.",
  other: "is not an RSS, Atom or JSON feed. Try the address of the site's blog or its RSS icon.",
};

/** Explains why a document yielded no feed. `subject` names the document, and `host` is where it came from. */
export function parseFailure(
  parsed: Exclude<ParseResult, { kind: "feed" }>,
  host: string,
  subject = `The answer from ${host}`,
): FetchFailure {
  if (parsed.kind === "limit")
    return failure("limit", `${subject} ${parsed.problem}. Ask the site for a smaller feed.`);
  if (parsed.found === "challenge") return blocked(host, "it answered with a check for human visitors");
  return failure("no-feed", `${subject} ${NO_FEED_MESSAGES[parsed.found]}`);
}
