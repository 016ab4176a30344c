import { parseHTML } from "linkedom";
import { expect, it } from "vitest";
import { ownFeedList, rowPath } from "../../../adapters/web/pages/following/list.ts";
import type { Site } from "../../../adapters/web/site.ts";
import type { Follow } from "../../../src/follows/follows.ts";

const site = { base: "/feeds" } as Site;
const follows = Array.from({ length: 150 }, (_, i) => ({
  feedId: i + 1,
  name: `Feed ${i + 1}`,
  folders: i < 60 ? ["News", "Tech"] : [],
  feed: { url: `https://example.com/${i}`, checkedAt: 1, failingSince: null, error: null },
})) as Follow[];

async function page(number: number) {
  const { document } = parseHTML(String(await ownFeedList(site, follows, number)));
  const all = (selector: string) => [...document.querySelectorAll(selector)];
  return { all, texts: (selector: string) => all(selector).map(({ textContent }) => textContent) };
}

it("lists a person's feeds in pages, and heads a folder that goes on", async () => {
  const pages = await Promise.all([1, 2, 3].map(page));
  expect(pages.map(({ all }) => all("li").length)).toEqual([100, 100, 10]);
  expect(pages.map(({ texts }) => texts("h3"))).toEqual([["News", "Tech"], ["Tech", "In no folder"], ["In no folder"]]);
  expect(pages.map(({ texts }) => texts("nav a"))).toEqual([["Next"], ["Previous", "Next"], ["Previous"]]);
  expect(pages[1]!.all("form")[0]!.getAttribute("action")).toBe("/feeds/following?page=2");
  expect([(await page(-1)).texts("nav span"), (await page(9)).texts("nav span")]).toEqual([
    ["Page 1 of 3"],
    ["Page 3 of 3"],
  ]);
});

it("leads to a feed on the page that has its row", async () => {
  expect([60, 61].map((id) => rowPath(site, follows, id))).toEqual([
    "/feeds/following#feed-60",
    "/feeds/following?page=2#feed-61",
  ]);
  expect((await page(2)).all("#feed-61")).toHaveLength(1);
});
