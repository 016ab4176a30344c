import type { Socket } from "node:net";
import type { Deadline } from "../deadline.ts";
import { createResolver, type ResolverOptions } from "../dns/resolver.ts";
import { looksLocal } from "../dns/system-lookup.ts";
import { codeOf, IncompleteChainError, OfflineError, PrivateAddressError } from "../errors.ts";
import { bareHost, createGuard } from "../guard.ts";
import { openTunnel, portOf } from "./proxy.ts";
import { connectTcp } from "./tcp.ts";
import { createTls, readCertificates, type Tls } from "./tls.ts";

const UNKNOWN_ISSUER = /^UNABLE_TO_(?:VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)/;
const UNTRUSTED_CHAIN = /SELF_SIGNED|SIGNATURE|ISSUER|EXPIRED/;

export interface DialerOptions {
  allowPrivateHosts: string[];
  dns?: ResolverOptions;
  /** Certificates in PEM form to trust instead of Node's own and those of `NODE_EXTRA_CA_CERTS`. */
  ca?: string;
}

export interface Dialer extends Pick<Tls, "useChain"> {
  /**
   * Opens a socket on which to ask for `url`, offering the ALPN `protocols`. For an http URL behind a proxy it ends at
   * the proxy, because many proxies tunnel only to port 443.
   */
  dial(url: URL, proxy: URL | null, protocols: string[], deadline: Deadline): Promise<Socket>;
  /** A proxy does its own DNS lookup, so this can only refuse a host that is private as resolved by this machine. */
  checkBeforeProxy(url: URL, deadline: Deadline): Promise<void>;
  close(): void;
}

/** Opens all sockets. It connects to the very addresses that the guard allowed, so DNS rebinding cannot swap them. */
export function createDialer({ allowPrivateHosts, dns, ca }: DialerOptions): Dialer {
  const guard = createGuard(allowPrivateHosts);
  const resolver = createResolver(dns);
  const tls = createTls(ca);

  async function connectDirectly(url: URL, deadline: Deadline): Promise<Socket> {
    const { addresses, stale } = await deadline.race(resolver.resolve(url.hostname));
    const allowed = addresses.filter((address) => guard(url.hostname, address));
    if (allowed.length === 0) throw new PrivateAddressError();
    return connectTcp(allowed, portOf(url), deadline).catch((error: unknown) => {
      throw stale ? new OfflineError("name servers") : error;
    });
  }

  async function connectToProxy(proxy: URL, deadline: Deadline): Promise<Socket> {
    try {
      const { addresses } = await deadline.race(resolver.resolve(proxy.hostname));
      const socket = await connectTcp(addresses, portOf(proxy), deadline);
      return proxy.protocol === "https:" ? await tls.start(socket, proxy, ["http/1.1"], deadline) : socket;
    } catch {
      throw new OfflineError("proxy");
    }
  }

  async function connect(url: URL, proxy: URL | null, deadline: Deadline): Promise<Socket> {
    const socket = await (proxy ? connectToProxy(proxy, deadline) : connectDirectly(url, deadline));
    if (proxy && url.protocol === "https:") await openTunnel(socket, proxy, url, deadline);
    return socket;
  }

  const dial: Dialer["dial"] = async (url, proxy, protocols, deadline) => {
    const socket = await connect(url, proxy, deadline);
    if (url.protocol !== "https:") return socket;
    const hadChain = tls.hasChain(url.origin);
    try {
      return await tls.start(socket, url, protocols, deadline);
    } catch (error) {
      // The site may have a new certificate, to which the chain that was completed for it does not belong.
      if (hadChain && UNTRUSTED_CHAIN.test(codeOf(error))) {
        tls.forgetChain(url.origin);
        return dial(url, proxy, protocols, deadline);
      }
      if (!UNKNOWN_ISSUER.test(codeOf(error))) throw error;
      throw new IncompleteChainError(await readCertificates(await connect(url, proxy, deadline), url, deadline));
    }
  };

  return {
    dial,
    useChain: tls.useChain,
    async checkBeforeProxy({ hostname }, deadline) {
      const resolved = await deadline.race(resolver.resolve(hostname).catch(() => null));
      const allowed = resolved
        ? resolved.addresses.every((address) => guard(hostname, address))
        : !looksLocal(bareHost(hostname)) || guard(hostname, "");
      if (!allowed) throw new PrivateAddressError();
    },
    close: () => resolver.close(),
  };
}
