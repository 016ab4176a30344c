import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Whether the IP `address` may be connected to. `host` is the host name or IP address in the URL. */
export type Guard = (host: string, address: string) => boolean;

/**
 * The guard against server-side request forgery. It allows public IP addresses, and the host names (`*.lan` for all
 * subdomains), IP addresses and CIDR ranges in `allowed`.
 */
export function createGuard(allowed: string[]): Guard {
  const names: string[] = [];
  const ranges: [Address, number][] = [];
  for (const entry of allowed.map(bareHost)) {
    if (ipaddr.isValidCIDR(entry)) ranges.push(ipaddr.parseCIDR(entry));
    else if (isIP(entry)) ranges.push([ipaddr.process(entry), ipaddr.process(entry).kind() === "ipv4" ? 32 : 128]);
    else names.push(entry.replace(/^\*\./, "."));
  }
  return (host, address) => {
    const name = bareHost(host);
    if (names.some((entry) => (entry.startsWith(".") ? name.endsWith(entry) : name === entry))) return true;
    if (!ipaddr.isValid(address)) return false;
    const target = unwrapIpv4(ipaddr.process(address));
    return isPublic(target) || ranges.some((range) => range[0].kind() === target.kind() && target.match(range));
  };
}

/** Without the brackets of an IPv6 address or the final dot of a name. */
export function bareHost(host: string): string {
  return host
    .trim()
    .toLowerCase()
    .replace(/^\[|\]|\.$/g, "");
}

/** NAT64 and 6to4 addresses lead to the IPv4 address that they contain. */
function unwrapIpv4(address: Address): Address {
  if (address.kind() === "ipv4") return address;
  const bytes = address.toByteArray();
  if (address.match(ipaddr.parseCIDR("64:ff9b::/96"))) return ipaddr.fromByteArray(bytes.slice(12));
  return address.range() === "6to4" ? ipaddr.fromByteArray(bytes.slice(2, 6)) : address;
}

function isPublic(address: Address): boolean {
  return address.range() === "unicast" && (address.kind() === "ipv4" || address.match(ipaddr.parseCIDR("2000::/3")));
}
