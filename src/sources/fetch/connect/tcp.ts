import { connect, isIPv4, type Socket } from "node:net";
import type { Deadline } from "../deadline.ts";
import { codeOf, OfflineError } from "../errors.ts";

const ATTEMPT_DELAY_MS = 250;
const MAX_ATTEMPTS = 6;
const OUT_OF_RESOURCES = /^(?:EMFILE|ENFILE|ENOBUFS|ENOMEM)$/;
const NO_NETWORK = /^(?:ENETUNREACH|ENETDOWN|EADDRNOTAVAIL|EAFNOSUPPORT)$/;

/** Alternates the families, starting with IPv4, because IPv6 is the one that is often advertised but broken. */
function interleave(addresses: string[]): string[] {
  const ipv4 = addresses.filter((address) => isIPv4(address));
  const ipv6 = addresses.filter((address) => !isIPv4(address));
  return addresses.flatMap((_, index) => [ipv4[index] ?? [], ipv6[index] ?? []].flat()).slice(0, MAX_ATTEMPTS);
}

/** A machine without IPv6 is not offline, so a host that has only IPv6 addresses gets the blame itself. */
function mostTelling(errors: Error[], addresses: string[]): Error {
  if (errors.some((error) => OUT_OF_RESOURCES.test(codeOf(error)))) return new OfflineError("network");
  const ofHost = errors.find((error) => !NO_NETWORK.test(codeOf(error)));
  return ofHost ?? (addresses.some((address) => isIPv4(address)) ? new OfflineError("network") : (errors[0] as Error));
}

/**
 * Connects to whichever address answers first (Happy Eyeballs, RFC 8305). Node's `autoSelectFamily` ends each attempt
 * when it starts the next, which loses a host that is merely far away.
 */
export function connectTcp(addresses: string[], port: number, deadline: Deadline): Promise<Socket> {
  return deadline.step((resolve, reject) => {
    const queue = addresses.length > 1 ? interleave(addresses) : [...addresses];
    const attempts = new Set<Socket>();
    const errors: Error[] = [];
    let timer: NodeJS.Timeout | undefined;

    function endAttempts(): void {
      clearTimeout(timer);
      for (const socket of attempts) socket.destroy();
      attempts.clear();
    }

    function attemptNext(): void {
      clearTimeout(timer);
      const host = queue.shift();
      if (!host) return;
      const socket = connect({ host, port, noDelay: true });
      attempts.add(socket);
      socket.on("error", (error) => {
        if (!attempts.delete(socket)) return;
        errors.push(error);
        attemptNext();
        if (attempts.size === 0) reject(mostTelling(errors, addresses));
      });
      socket.once("connect", () => {
        attempts.delete(socket);
        endAttempts();
        resolve(socket);
      });
      if (queue.length > 0) timer = setTimeout(attemptNext, ATTEMPT_DELAY_MS);
    }

    attemptNext();
    return endAttempts;
  });
}
