import { expect, it } from "vitest";
import type { Entry } from "../../src/sources/feed.ts";
import { withoutGeneratorErrors } from "../../src/sources/generator-errors.ts";
import { entry } from "../feeds/entry.ts";

const FEED = "https://bridge.example/?action=display&bridge=Owls&token=hush";
const read = (...entries: Entry[]): any => withoutGeneratorErrors({ title: null, site: null, entries }, FEED);

it.each<Partial<Entry>>([
  { title: "Bridge returned error 503! (20101)", link: FEED },
  { title: "Bridge encountered an unexpected situation! (18001)", id: "Owls_18001" },
  { title: "Bridge returned error 0! (19001)", html: "<p>Type: Exception</p>" },
  { title: "RSSHub Error", link: null },
  { title: "Failed to fetch the page", link: FEED },
])("$title is a failed check", (fields) => {
  const { kind, message } = read(entry(1, fields));
  expect([kind, message]).toEqual(["failed", expect.stringMatching(/generator at bridge.example reports an error/)]);
  expect(message).not.toContain("hush");
});

it("leaves out an error among real entries", () => {
  expect(read(entry(2, { title: "Bridge returned error 429! (20101)", link: FEED }), entry(1)).entries).toEqual([
    entry(1),
  ]);
});

it("keeps articles about such errors", () => {
  const report = entry(2, { title: "Bridge returned error 404! (20101)", html: "Type: HttpException" });
  expect(read(report, entry(1)).entries).toHaveLength(2);
  for (const title of ["Bridge returned error 404: how I mended it", "Error handling in Go"]) {
    expect(read(entry(1, { title })).entries).toHaveLength(1);
  }
});
