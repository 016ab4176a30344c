import { expect, it } from "vitest";
import { createGuard } from "../../../src/sources/fetch/guard.ts";

it.each(
  "127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.0.9 100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 :: ::1 fe80::1 fd00::1 fec0::1 ff02::1 ::ffff:10.0.0.1 ::7f00:1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1:: 2001::1".split(
    " ",
  ),
)("refuses %s", (address) => expect(createGuard([])("example.com", address)).toBe(false));

it.each(["93.184.216.34", "2606:2800:220:1::1", "::ffff:93.184.216.34", "64:ff9b::5db8:d822"])(
  "allows %s",
  (address) => {
    expect(createGuard([])("example.com", address)).toBe(true);
  },
);

it("allows the listed names, addresses and ranges, and nothing beside them", () => {
  const guard = createGuard(["Wiki.lan", "*.corp.example", "10.1.0.0/16", "192.168.0.5", "fd00::/8"]);
  const byName = (host: string) => guard(host, "172.16.0.1");
  const byAddress = (address: string) => guard("example.com", address);
  expect(["wiki.lan.", "a.corp.example", "a.wiki.lan", "notcorp.example"].map(byName)).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(["10.1.2.3", "::ffff:10.1.2.3", "192.168.0.5", "fd00::2"].every(byAddress)).toBe(true);
  expect(["10.2.0.1", "192.168.0.6", "fc00::1"].some(byAddress)).toBe(false);
});
