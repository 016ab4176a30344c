import { expect, it } from "vitest";
import { meterOf, visitorBehind } from "../../../adapters/web/visitor.ts";

const visitorOf = visitorBehind(["127.0.0.0/8", "::1", "10.0.0.0/8"]);

it.each([
  ["ignores the header of a stranger", "192.0.2.1", "192.0.2.9", "192.0.2.1"],
  ["believes a proxy", "::ffff:127.0.0.1", "192.0.2.9", "192.0.2.9"],
  ["ignores what a visitor put before their address", "::1", "192.0.2.1, 192.0.2.9:4711, 10.1.1.1", "192.0.2.9"],
  ["falls back to the proxy when the header is no address", "127.0.0.1", "unknown", "127.0.0.1"],
])("%s", (_, peer, header, visitor) => {
  expect(visitorOf(peer, header)).toBe(visitor);
});

it("takes an IPv6 network for one visitor", () => {
  expect(visitorOf("2001:db8::1", "")).toBe(visitorOf("::1", "[2001:db8::2]:80"));
  expect(visitorOf("2001:db8::1", "")).not.toBe(visitorOf("2001:db8:0:1::1", ""));
});

it("lets a visitor back in after the minute", () => {
  const spend = meterOf(2);
  expect([0, 1000, 2000, 60_000].map((now) => spend("ada", 1, now))).toEqual([0, 0, 58_000, 0]);
});
