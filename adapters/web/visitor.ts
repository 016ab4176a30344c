import ipaddr from "ipaddr.js";
import { MINUTE } from "../../src/time.ts";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Tells whose request it is from the connection's address and `X-Forwarded-For`, believing only `proxies`. */
export function visitorBehind(proxies: readonly string[]): (peer: string, forwardedFor: string) => string {
  const ranges = proxies.map((range) =>
    ipaddr.parseCIDR(range.includes("/") ? range : `${range}/${range.includes(":") ? 128 : 32}`),
  );
  const trusted = (address: Address): boolean =>
    ranges.some(([start, bits]) => start.kind() === address.kind() && address.match(start, bits));

  return (peer, forwardedFor) => {
    let visitor: Address | undefined;
    // Each proxy appends the address that it saw. Whatever stands before the first stranger, the stranger wrote.
    for (const hop of [peer, ...forwardedFor.split(",").reverse()]) {
      const text = hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
      if (!ipaddr.isValid(text)) break;
      visitor = ipaddr.process(text);
      if (!trusted(visitor)) break;
    }
    // One household has a whole /64.
    return visitor instanceof ipaddr.IPv6 ? visitor.parts.slice(0, 4).join(":") : String(visitor);
  };
}

/** Counts what each visitor costs this process in a minute, and gives how long one who is over `limit` must wait. */
export function meterOf(limit: number): (visitor: string, cost: number, now: number) => number {
  const spent = new Map<string, number>();
  let endsAt = 0;
  return (visitor, cost, now) => {
    if (now >= endsAt) {
      spent.clear();
      endsAt = now + MINUTE;
    }
    const total = (spent.get(visitor) ?? 0) + cost;
    spent.set(visitor, total);
    return total > limit ? endsAt - now : 0;
  };
}
