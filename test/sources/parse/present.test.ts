import { describe, expect, it } from "vitest";
import { item, parse, read, rss, rssEntry, titles } from "../documents.ts";
import { TRAITS } from "./traits.ts";

const entry = (html: string, more = "") =>
  rssEntry(
    `<title>Version 2</title><link>https://a.example/1</link><description><![CDATA[${html}]]></description>${more}`,
  );

it.each(TRAITS)("reads %s", async (_, fields, expected) => {
  expect(await rssEntry(fields)).toMatchObject(expected);
});

describe("leaves alone", () => {
  it.each([
    ["It was [sic] so [1], with arr[i], m[row_id] and input[type=text] [citation needed]."],
    ["Write <code>[b]bold[/b]</code> or <code>[gallery ids=1]</code>.", "Write [b]bold[/b] or [gallery ids=1]."],
    ["Version 2 is out today."],
    ['It is out. <a href="https://b.example/">Get the installer</a>', "It is out. Get the installer"],
    ['We all want <a href="https://b.example/">more</a>.', "We all want more."],
    ['<span aria-hidden="true" class="field-label-hidden">Shown.</span>', "Shown."],
  ])("%s", async (html, summary = html) => {
    expect((await entry(html)).summary).toBe(summary);
  });

  it.each(["https://a.example/1#comments", "https://talk.a.example/t/1"])(
    "a blog's own comments at %s",
    async (url) => {
      expect(await entry("Text", `<comments>${url}</comments>`)).toMatchObject({ commentsUrl: null, articleUrl: null });
    },
  );

  it("an attached picture whose width is empty", async () => {
    const { image } = await entry('<img src="/b.jpg">', '<media:content url="https://a.example/a.jpg" width=""/>');
    expect(image).toBe("https://a.example/a.jpg");
  });

  it("a picture that is rated for everyone", async () => {
    const more = "<media:rating>nonadult</media:rating><category>Adult education</category>";
    expect((await entry('<img src="/a.jpg">', more)).sensitive).toBe(false);
  });
});

it("keeps both of an aggregator's links when the entry's own is neither", async () => {
  const html = '<a href="https://b.example/">[link]</a> <a href="https://c.example/">[comments]</a>';
  expect(await entry(html)).toMatchObject({ articleUrl: "https://b.example/", commentsUrl: "https://c.example/" });
});

it.each([
  '<img src="/theme/fog.png"><noscript><img src="/real.jpg"></noscript>',
  '<img src="/theme/fog.png" srcset="/small.jpg 400w, /real.jpg 800w">',
  '<img src="/bird.png" alt="Share on Bluesky"><img src="/real.jpg">',
])("finds the real picture in %s", async (html) => {
  expect((await entry(html)).image).toBe("https://a.example/real.jpg");
});

it("reads JSON Feed's flags, second link and attachments", async () => {
  const items = [
    { id: "1", _social: { sensitive: true }, url: "https://a.example/1", external_url: "https://b.example/" },
    { id: "2", _nsfw: false, attachments: [{ url: "https://a.example/a.zip" }] },
  ];
  expect((await read(JSON.stringify({ version: "https://jsonfeed.org/version/1.1", items }))).entries).toMatchObject([
    { sensitive: true, articleUrl: "https://b.example/" },
    { sensitive: false, link: "https://a.example/a.zip" },
  ]);
});

describe("HTML around a feed", () => {
  const feed = rss(item("Kiln")).replace(/<\?.*?>/, "");

  it.each([
    `<!DOCTYPE html>\n${feed}`,
    `<html><head><title>Feed</title><style>a{}</style></head><body><div>${feed}</div></body></html>`,
    `<html><body><pre style="a">${feed.replaceAll("<", "&lt;")}</pre></body></html>`,
  ])("is read through (%#)", async (document) => {
    expect(await titles(document)).toEqual(["Kiln"]);
  });

  it.each([`<html><h1>How to write a feed</h1>${feed}`, `<html><script>x = '${feed}'</script>`])(
    "is a page when it only quotes one (%#)",
    async (document) => {
      expect(await parse(document)).toEqual({ kind: "no-feed", found: "page" });
    },
  );
});

it.each([
  ["Dip. [et_pb_text admin_label=&#8221;Te [&#8230;]", "Dip."],
  ["[b:1x2y3z4a]Dip.[/b:1x2y3z4a]", "Dip."],
  ["{loadposition top}Dip. {gallery}2024/pots{/gallery}", "Dip."],
  ["Write <code>{loadposition top}</code> or {name}.", "Write {loadposition top} or {name}."],
  ['Kasta see <a class="more-link" href="https://a.example/1">loe edasi</a>', "Kasta see"],
  ['Kasta see <a href="https://a.example/1#more-1">loe edasi</a>', "Kasta see"],
])("summarises %s", async (html, summary) => {
  expect((await entry(html)).summary?.replace(/ ?…$/, "")).toBe(summary);
});

it.each(["data-actualsrc", "file", "lazy-src"])("finds a lazy picture in %s", async (name) => {
  expect((await entry(`<img src="/loading.gif" ${name}="/pot.jpg">`)).image).toBe("https://a.example/pot.jpg");
});

it("finds the article of a Lemmy post that links to its comments", async () => {
  const html =
    '5 points | <a href="https://a.example/1">2 comments</a><br><a href="https://b.example/x">https://b.example/x</a>';
  expect((await entry(html)).articleUrl).toBe("https://b.example/x");
});
