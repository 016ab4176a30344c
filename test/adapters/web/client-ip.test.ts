import { expect, it } from "vitest";
import { createClientIpResolver } from "../../../adapters/web/client-ip.ts";

const clientIpOf = createClientIpResolver(["127.0.0.0/8", "::1", "10.0.0.0/8"]);

it.each([
  ["ignores the header of a stranger", "192.0.2.1", "192.0.2.9", "192.0.2.1"],
  ["believes a proxy", "::ffff:127.0.0.1", "192.0.2.9", "192.0.2.9"],
  ["ignores what a visitor put before their address", "::1", "192.0.2.1, 192.0.2.9:4711, 10.1.1.1", "192.0.2.9"],
  ["falls back to the proxy when the header is no address", "127.0.0.1", "unknown", "127.0.0.1"],
])("%s", (_, peer, header, visitor) => {
  expect(clientIpOf(peer, header)).toBe(visitor);
});

it("takes an IPv6 network for one visitor", () => {
  expect(clientIpOf("2001:db8::1", "")).toBe(clientIpOf("::1", "[2001:db8::2]:80"));
  expect(clientIpOf("2001:db8::1", "")).not.toBe(clientIpOf("2001:db8:0:1::1", ""));
});
