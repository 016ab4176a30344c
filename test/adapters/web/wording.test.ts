import { expect, it } from "vitest";
import { signInMethodsSection } from "../../../adapters/web/pages/account/sign-in-methods.ts";
import { importReport } from "../../../adapters/web/pages/following/opml.ts";
import type { Site } from "../../../adapters/web/site.ts";
import { TERMINAL_ACCOUNT } from "../../../src/chat/refs.ts";

it("groups the thousands in every count of an import", async () => {
  const skipped = Array.from({ length: 1200 }, () => ({ what: "x", why: "not a web address" }));
  const report = String(await importReport({ added: 1000, present: 1100, skipped }));
  expect(report).toContain("Imported 1,000 feeds; 1,100 already followed; 1,200 skipped.");
  expect(report).toContain("1,200 skipped: not a web address");
});

it("describes the terminal's account without its id", async () => {
  const site = { base: "", providers: [] } as unknown as Site;
  const method = { kind: "chat", key: "terminal", account: TERMINAL_ACCOUNT, usable: true } as const;
  expect(String(await signInMethodsSection(site, [method]))).toContain("<bdi>The chat in the terminal that runs");
});
