import { expect, it } from "vitest";
import { findHub } from "../../src/sources/hub.ts";

const FEED = "https://blog.example/feed";
const HUB = "https://hub.example/";
const LINKS = `<link rel="hub" href="${HUB}"/><link href='https://Blog.example/?a=1&amp;b=2' rel='self'/>`;
const NAMED = { url: HUB, topic: "https://Blog.example/?a=1&b=2" };
const find = (body: string, link?: string, url = FEED) =>
  findHub(url, { url, headers: { link }, bytes: Buffer.from(body) });

it.each([
  ["Atom", `<feed>${LINKS}<entry></entry></feed>`],
  ["RSS", `<rss><channel>${LINKS.replaceAll("<link", "<atom10:link")}<item></item></channel></rss>`],
  ["links after the items", `<feed><entry>${"x".repeat(100_000)}</entry>${LINKS}</feed>`],
  ["JSON Feed", JSON.stringify({ feed_url: NAMED.topic, hubs: [{ type: "rssCloud" }, { type: "WebSub", url: HUB }] })],
])("finds the hub and the topic in %s", (_, body) => {
  expect(find(body)).toEqual(NAMED);
});

it("prefers Link headers, and takes the feed's address when there is no self", () => {
  const link = '</hub>; rel=hub, <https://blog.example/a,b>; title="x"; rel="self alternate"';
  expect(find(`<feed>${LINKS}</feed>`, link)).toEqual({
    url: "https://blog.example/hub",
    topic: "https://blog.example/a,b",
  });
  expect(find("<feed/>", `<${HUB}>; rel="hub"`)).toEqual({ url: HUB, topic: FEED });
});

it.each([
  `<feed><entry>${LINKS}</entry></feed>`,
  `<feed><!-- ${LINKS} --></feed>`,
  '<feed><link rel="hub" href="file:///etc/hub"/></feed>',
  '{"hubs": 7}',
  `<feed><link rel="hub" href="${HUB}"/><link rel="self" href="${FEED}?token=abc"/></feed>`,
])("finds none in %s", (body) => {
  expect(find(body)).toBeNull();
});

it.each([`${FEED}?token=abc`, "https://ada:pw@blog.example/feed"])("finds none for the private feed %s", (url) => {
  expect(find(`<feed>${LINKS}</feed>`, undefined, url)).toBeNull();
});

it("knows the hub of a YouTube channel, with or without its shorts, and none for a playlist", () => {
  const id = "abcdefghijklmnopqrstuv";
  const of = (query: string) => find("<feed/>", undefined, `https://www.youtube.com/feeds/videos.xml?${query}`);
  const topic = `https://www.youtube.com/xml/feeds/videos.xml?channel_id=UC${id}`;
  expect(of(`channel_id=UC${id}`)).toEqual({ url: "https://pubsubhubbub.appspot.com/", topic });
  expect(of(`playlist_id=UULF${id}`)?.topic).toBe(topic);
  expect(of(`playlist_id=PL${id}`)).toBeNull();
});
