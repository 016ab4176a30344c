import { expect, it } from "vitest";
import { feedBySiteRule, withoutShorts, withShorts } from "../../../src/sources/site-rules/feeds.ts";

const VIDEOS = "www.youtube.com/feeds/videos.xml";

it.each([
  ["m.youtube.com/channel/UCabc/videos", `${VIDEOS}?channel_id=UCabc`],
  ["youtube.com/playlist?list=PLabc&si=1", `${VIDEOS}?playlist_id=PLabc`],
  ["www.reddit.com/r/sql/", "www.reddit.com/r/sql.rss"],
  ["old.reddit.com/r/sql/top/?t=week", "old.reddit.com/r/sql/top.rss?t=week"],
  ["reddit.com/u/ada", "reddit.com/user/ada.rss"],
  ["reddit.com/search?q=locks", "reddit.com/search.rss?q=locks"],
  ["github.com/ada/engine.js", "github.com/ada/engine.js/releases.atom"],
  ["github.com/ada/engine.git", "github.com/ada/engine/releases.atom"],
  ["github.com/ada/engine/releases", "github.com/ada/engine/releases.atom"],
  ["github.com/ada/engine/tags", "github.com/ada/engine/tags.atom"],
  ["github.com/ada/engine/commits/main/", "github.com/ada/engine/commits/main.atom"],
  ["github.com/ada?tab=repositories", "github.com/ada.atom"],
  ["social.example/@ada", "social.example/@ada.rss"],
  ["social.example/tags/sql", "social.example/tags/sql.rss"],
  ["bsky.app/profile/ada.example", "bsky.app/profile/ada.example/rss"],
  ["medium.com/@ada", "medium.com/feed/@ada"],
  ["medium.com/tag/sql", "medium.com/feed/tag/sql"],
  ["ada.substack.com", "ada.substack.com/feed"],
])("knows that %s has the feed %s", (page, feed) => {
  expect(feedBySiteRule(`https://${page}`)).toBe(`https://${feed}`);
  expect(feedBySiteRule(`https://${feed}`)).toBeNull();
});

it.each(["www.youtube.com/@ada", "notreddit.com/r/sql", "example.com/blog"])("leaves %s to its own links", (page) => {
  expect(feedBySiteRule(`https://${page}`)).toBeNull();
});

it("switches a YouTube channel's Shorts off and on", () => {
  const [all, long] = [`https://${VIDEOS}?channel_id=UCabc`, `https://${VIDEOS}?playlist_id=UULFabc`];
  expect([withoutShorts(all), withoutShorts(long), withShorts(long), withShorts(all)]).toEqual([long, long, all, all]);
  expect([withoutShorts(`https://${VIDEOS}?playlist_id=PLabc`), withShorts("https://example.com/")]).toEqual([
    null,
    null,
  ]);
});
