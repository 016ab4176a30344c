import { expect, it } from "vitest";
import { faultyBindingWarning } from "../../src/store/sqlite/faulty-binding.ts";

const compiledHere = () => Buffer.from("\0_ZN4node28RemoveEnvironmentCleanupHookEPN2v87IsolateEPFvPvES3_\0");
const prebuilt = () => Buffer.from("\0_ZN4node25AddEnvironmentCleanupHookEPN2v87IsolateEPFvPvES3_\0");

it("warns of the versions of Node that crash with a binding compiled against their headers", () => {
  const versions = ["20.20.2", "22.21.0", "24.2.0", "24.18.1", "24.19.0", "24.21.0", "24.22.0"];
  expect(versions.filter((version) => faultyBindingWarning(version, compiledHere))).toEqual(["24.19.0", "24.21.0"]);
  expect(faultyBindingWarning("24.21.0", compiledHere)).toContain("Upgrade to Node 24.22");
  expect(faultyBindingWarning("24.21.0", prebuilt)).toBeNull();
});
