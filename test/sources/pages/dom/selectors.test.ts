import { expect, it } from "vitest";
import { parsePage } from "../../../../src/sources/pages/dom/document.ts";
import { select, selectorOf } from "../../../../src/sources/pages/dom/selectors.ts";
import { MAX_SELECTOR } from "../../../../src/text/url/page-url.ts";

it("keeps the selector of a list with many layouts within what `page:` takes, and keeps its main layout", () => {
  const card = (letter: string) =>
    `<card-${letter} class="teaser-in-the-layout-${letter}"><a href="/">Title</a></card-${letter}>`;
  const html = [..."abcdefghijklmnopqrstuvwxyzzzz"].map(card).join("");
  const page = parsePage({ bytes: Buffer.from(html), contentType: null, url: "https://example.com/" })!;
  const selector = selectorOf(select("a", page), page, () => 0);
  expect(selector.length).toBeLessThanOrEqual(MAX_SELECTOR);
  expect(select(selector, page)).toEqual(expect.arrayContaining(select("card-a a, card-z a", page)));
});
