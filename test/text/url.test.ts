import { expect, it } from "vitest";
import { canonicalLink, cleanUrl, hasSecret, redactUrl } from "../../src/text/url.ts";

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
])("takes %s for %s", (typed, address) => {
  expect(cleanUrl(typed)).toBe(address);
  expect(cleanUrl(address)).toBe(address);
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

it.each([
  ["https://ada:hunter2@example.com/feed", "https://example.com/feed"],
  ["https://example.com/feed?page=2&token=abc", "https://example.com/feed?page=2&token=…"],
  ["https://example.com/feed?api_key=abc", "https://example.com/feed?api_key=…"],
  ["https://example.com/.rss?feed=9f86d081884c7d659a2feaa0c55ad015", "https://example.com/.rss?feed=…"],
  ["https://example.com/rss/x7Kq2mZp9RtV4bLw8NcY.xml", "https://example.com/rss/….xml"],
  ["https://example.com/123e4567-e89b-12d3-a456-426614174000/rss", "https://example.com/…/rss"],
  ["https://example.com/?url=https%3A%2F%2Fa.example%2F%3Ftoken%3Dabc", "https://example.com/?url=…"],
])("hides the secret in %s", (address, shown) => {
  expect([redactUrl(address), hasSecret(address)]).toEqual([shown, true]);
});

it.each([
  "https://www.youtube.com/feeds/videos.xml?channel_id=UCx7Kq2mZp9RtV4bLw8NcY1a",
  "https://www.youtube.com/feeds/videos.xml?playlist_id=UULFx7Kq2mZp9RtV4bLw8NcY1a",
  "https://example.com/top-10-ps5-games-of-2026/feed?author=ada&keyword=sql",
  "https://feeds.example/notesFromTheRoadByAdaLovelace",
  "https://example.com/feeds/1234567890123456789/posts/default",
  "https://example.com/tag/%D0%BD%D0%BE%D0%B2%D0%BE%D1%81%D1%82%D0%B8/feed",
])("shows %s whole", (address) => {
  expect([redactUrl(address), hasSecret(address)]).toEqual([address, false]);
});

// These results are stored. Changing one makes every installation see old entries as new.
it.each([
  ["https://www.Example.com/Post/", "example.com/Post"],
  ["http://example.com:80/", "example.com"],
  ["https://example.com:8443/a?utm_source=x&id=7&fbclid=y", "example.com:8443/a?id=7"],
  ["https://example.com/a?source=rss----1&ref=main", "example.com/a?ref=main"],
  ["https://example.com/changes#v2", "example.com/changes#v2"],
  ["https://example.com/a#xtor=RSS-1", "example.com/a"],
  ["https://example.com/caf%c3%a9", "example.com/caf%C3%A9"],
  ["https://example.com/café", "example.com/caf%C3%A9"],
  [" not a link ", "not a link"],
])("compares %s as %s", (link, canonical) => expect(canonicalLink(link)).toBe(canonical));
