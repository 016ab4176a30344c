import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Finds the client's IP address from the socket's peer and `X-Forwarded-For`, trusting only the hops in `proxies`. */
export function createClientIpResolver(proxies: readonly string[]): (peer: string, forwardedFor: string) => string {
  const ranges = proxies.map((range) =>
    ipaddr.parseCIDR(range.includes("/") ? range : `${range}/${range.includes(":") ? 128 : 32}`),
  );
  const trusted = (address: Address): boolean =>
    ranges.some(([start, bits]) => start.kind() === address.kind() && address.match(start, bits));

  return (peer, forwardedFor) => {
    let client: Address | undefined;
    // Each proxy appends the address that it saw, so the header is read from the right. The first untrusted hop is the
    // client, which could have forged everything to its left.
    for (const hop of [peer, ...forwardedFor.split(",").reverse()]) {
      const text = hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
      if (!ipaddr.isValid(text)) break;
      client = ipaddr.process(text);
      if (!trusted(client)) break;
    }
    // An IPv6 client is identified by its /64 prefix, because one subscriber can use any address within it.
    return client instanceof ipaddr.IPv6 ? client.parts.slice(0, 4).join(":") : String(client);
  };
}
