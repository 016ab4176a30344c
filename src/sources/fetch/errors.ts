import type { X509Certificate } from "node:crypto";

export class PrivateAddressError extends Error {}

export class TooLargeError extends Error {}

/** Ends a download of which only the page's head is wanted, once that has arrived. */
export class HeadReceived extends Error {}

export class DeadlineError extends Error {}

/** The proxy works, but would not connect to the host. */
export class ProxyRefusalError extends Error {}

/** The proxy that HOST_OVERRIDES gives one host has failed, which says nothing about the bot's other requests. */
export class HostProxyError extends Error {}

/** The issuer of a server's certificates is unknown. `certificates` are those that it sent, its own first. */
export class IncompleteChainError extends Error {
  readonly certificates: X509Certificate[];

  constructor(certificates: X509Certificate[]) {
    super("The certificate chain is incomplete");
    this.certificates = certificates;
  }
}

/** A name has no address ("unknown"), or its lookup timed out or was answered with an error ("failed"). */
export class LookupError extends Error {
  readonly reason: "unknown" | "failed";

  constructor(reason: LookupError["reason"]) {
    super(reason);
    this.reason = reason;
  }
}

/** Something that the bot needs for every request does not work. */
export class OfflineError extends Error {
  readonly part: "name servers" | "network" | "proxy";

  constructor(part: OfflineError["part"]) {
    super(part);
    this.part = part;
  }
}

export function codeOf(error: unknown): string {
  return String((error as Partial<NodeJS.ErrnoException>).code ?? "");
}

/** Whether Node's HTTP/1.1 parser refused a response. */
export function isParseError(error: unknown): boolean {
  return codeOf(error).startsWith("HPE_");
}

/** An error like the one that Node gives when the peer closes a connection. */
export function connectionReset(): Error {
  return Object.assign(new Error("The connection was closed"), { code: "ECONNRESET" });
}
