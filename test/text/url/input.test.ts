import { expect, it } from "vitest";
import { cleanUrl } from "../../../src/text/url/input.ts";

it.each([
  ["example.com", "https://example.com/"],
  ["  <https://Example.com/feed#top> ", "https://example.com/feed"],
  ["<http://example.com|example.com>", "https://example.com/"],
  ["<http://example.com/rss|the feed>", "http://example.com/rss"],
  ["[blog](https://example.com/a)", "https://example.com/a"],
  ["“example.com/a”", "https://example.com/a"],
  ["feed://example.com/rss", "https://example.com/rss"],
  ["feed:http://example.com/rss", "http://example.com/rss"],
  ["https://example.com/?a=1&amp;b=2", "https://example.com/?a=1&b=2"],
  ["nas.lan:8080/feed", "http://nas.lan:8080/feed"],
  ["bücher.example", "https://xn--bcher-kva.example/"],
  ["@ada@social.example", "https://social.example/@ada"],
  ["r/typescript", "https://www.reddit.com/r/typescript"],
  ["https://ada:pw@example.com/", "https://ada:pw@example.com/"],
])("takes %s for %s", (typed, url) => {
  expect(cleanUrl(typed)).toBe(url);
  expect(cleanUrl(url)).toBe(url);
});

it.each([
  "",
  "news",
  "two words.com",
  "javascript:alert(1)",
  "file:///a.xml",
  "ftp://example.com",
  "ada@example.com",
  "https://",
])("finds no web address in %j", (typed) => expect(cleanUrl(typed)).toBeNull());
