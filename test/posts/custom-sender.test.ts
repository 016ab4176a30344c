import { expect, it } from "vitest";
import type { Card } from "../../src/chat/message.ts";
import type { Batch } from "../../src/posts/batch.ts";
import { feedIcon } from "../../src/posts/card/feed-icon.ts";
import { customSenderOf } from "../../src/posts/render/sender.ts";
import { readJsonFeed } from "../../src/sources/parse/json-feed.ts";
import { readXmlFeed } from "../../src/sources/parse/xml/xml-feed.ts";

const card = { kind: "card", feed: "Notes", feedUrl: "https://site.example/blog/" } as Card;
const KEY = "k8Zq2LmX9vB4nT7w";
const FAVICON = "https://site.example/favicon.ico";

it.each([
  ['<feed xmlns="http://www.w3.org/2005/Atom"><logo>/l.png</logo><icon>/i.png</icon></feed>', "/i.png"],
  ['<feed xmlns="http://www.w3.org/2005/Atom"><icon>/i.svg</icon><logo>/l.png</logo></feed>', "/l.png"],
  ["<rss><channel><image><title>Logo</title><url>/r.png</url></image></channel></rss>", "/r.png"],
  ['<rss><channel><image><url>/r.png</url></image><itunes:image href="/p.jpg"/></channel></rss>', "/p.jpg"],
  ["<rss><channel><image><url>javascript:1</url></image></channel></rss>", undefined],
  ['{"version":"https://jsonfeed.org/version/1","favicon":"/f.png","icon":"/j.png"}', "/j.png"],
])("reads the icon of %s", async (text, path) => {
  const input = { url: "https://a.example/feed", knownHashes: new Set() } as Parameters<typeof readJsonFeed>[1];
  const result = await (text[0] === "{" ? readJsonFeed(text, input) : readXmlFeed(Buffer.from(text), input));
  expect(result).toMatchObject({ feed: { icon: path && `https://a.example${path}` } });
});

it.each([
  ["https://cdn.example/i.png", "https://cdn.example/i.png"],
  [null, FAVICON],
  [`https://cdn.example/${KEY}/i.png`, FAVICON],
  [`https://cdn.example/i.png?u=${KEY}`, FAVICON],
  ["https://cdn.example/i.png?token=An0therSecretValue99", FAVICON],
])("shows the declared icon %s as %s", (declared, shown) => {
  expect(feedIcon(declared, card, [`https://a.example/feed?token=${KEY}`])).toBe(shown);
});

it("names a list of one feed, but no notice, mixed list or post that was refused again and again", () => {
  const post = { options: { sender: "feed" }, card, followId: 1, icon: FAVICON, refusals: 0 };
  const senderOf = (...posts: object[]) => customSenderOf({ posts } as unknown as Batch);
  expect(senderOf(post, post)).toEqual({ name: "Notes", icon: FAVICON });
  expect(senderOf({ ...post, refusals: 2 })).toEqual({ name: "Notes", icon: null });
  const unnamed = [[post, { ...post, followId: 2 }], [{ ...post, card: null }], [{ ...post, refusals: 9 }]];
  expect(unnamed.map((posts) => senderOf(...posts))).toEqual([undefined, undefined, undefined]);
});
