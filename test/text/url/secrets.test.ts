import { expect, it } from "vitest";
import { hasSecret, redactUrl } from "../../../src/text/url/secrets.ts";

it.each([
  ["https://ada:hunter2@example.com/feed", "https://example.com/feed"],
  ["https://example.com/feed?page=2&token=abc", "https://example.com/feed?page=2&token=…"],
  ["https://example.com/feed?api_key=abc", "https://example.com/feed?api_key=…"],
  ["https://example.com/.rss?feed=9f86d081884c7d659a2feaa0c55ad015", "https://example.com/.rss?feed=…"],
  ["https://example.com/rss/x7Kq2mZp9RtV4bLw8NcY.xml", "https://example.com/rss/….xml"],
  ["https://example.com/123e4567-e89b-12d3-a456-426614174000/rss", "https://example.com/…/rss"],
  ["https://example.com/?url=https%3A%2F%2Fa.example%2F%3Ftoken%3Dabc", "https://example.com/?url=…"],
])("hides the secret in %s", (url, shown) => {
  expect([redactUrl(url), hasSecret(url)]).toEqual([shown, true]);
});

it.each([
  "https://www.youtube.com/feeds/videos.xml?channel_id=UCx7Kq2mZp9RtV4bLw8NcY1a",
  "https://www.youtube.com/feeds/videos.xml?playlist_id=UULFx7Kq2mZp9RtV4bLw8NcY1a",
  "https://example.com/top-10-ps5-games-of-2026/feed?author=ada&keyword=sql",
  "https://feeds.example/notesFromTheRoadByAdaLovelace",
  "https://example.com/feeds/1234567890123456789/posts/default",
  "https://example.com/tag/%D0%BD%D0%BE%D0%B2%D0%BE%D1%81%D1%82%D0%B8/feed",
])("shows %s whole", (url) => {
  expect([redactUrl(url), hasSecret(url)]).toEqual([url, false]);
});
