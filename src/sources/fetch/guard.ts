import { type LookupAddress, lookup } from "node:dns";
import { isIP, type LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

export class PrivateAddressError extends Error {}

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

/** A DNS lookup that yields only allowed addresses, so that DNS rebinding cannot swap the address after the check. */
export function guardedLookup(guard: Guard): LookupFunction {
  return (host, options, done) => {
    lookup(host, { ...options, all: true }, (error, found: LookupAddress[]) => {
      if (error) return done(error, []);
      const allowed = found.filter(({ address }) => guard(host, address));
      if (!allowed[0]) return done(new PrivateAddressError(), []);
      return options.all ? done(null, allowed) : done(null, allowed[0].address, allowed[0].family);
    });
  };
}

/** A proxy does its own DNS lookup, so this can only refuse a host that is private as resolved by this machine. */
export async function checkBeforeProxy(guard: Guard, hostname: string): Promise<void> {
  const host = bareHost(hostname);
  const found = await new Promise<LookupAddress[]>((resolve) => {
    lookup(host, { all: true }, (error, addresses) => resolve(error ? [] : addresses));
  });
  const looksLocal = /^[^.]+$|\.(?:localhost|local|internal|lan|home\.arpa)$/.test(host);
  const allowed =
    found.length > 0 ? found.every(({ address }) => guard(host, address)) : !looksLocal || guard(host, "");
  if (!allowed) throw new PrivateAddressError();
}
