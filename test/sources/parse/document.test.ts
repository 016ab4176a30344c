import { describe, expect, it } from "vitest";
import { atom, atomEntry, item, parse, read, rss, rssEntry, titles } from "../documents.ts";

const NOON = Date.UTC(2026, 2, 3, 12);
const jsonFeed = (items: unknown[]) =>
  JSON.stringify({ version: "https://jsonfeed.org/version/1.1", title: "Notes", authors: [{ name: "Ada" }], items });

describe("formats", () => {
  it("reads RSS 2.0", async () => {
    const fields = `<link>/a</link><guid isPermaLink="false">7</guid><pubDate>Tue, 03 Mar 2026 12:00:00 GMT</pubDate>
      <author>ada@example.com (Ada)</author><category>SQL</category><description>Short.</description>
      <content:encoded><![CDATA[<p>The whole text.</p>]]></content:encoded>`;
    expect(
      await read(rss(item("One", fields), "<image><title>Logo</title></image><title>Notes</title><link>/</link>")),
    ).toMatchObject({
      title: "Notes",
      site: "https://example.com/",
      entries: [
        {
          id: "7",
          title: "One",
          link: "https://example.com/a",
          published: NOON,
          updated: null,
          author: "Ada",
          summary: "Short.",
          image: null,
          audio: null,
          categories: ["SQL"],
          html: "<p>The whole text.</p>",
          base: "https://example.com/a",
          rawHash: expect.any(String),
        },
      ],
    });
  });

  it("reads RSS 1.0, whatever its prefixes", async () => {
    const { entries } =
      await read(`<r:RDF xmlns:d="http://purl.org/dc/elements/1.1/"><channel><title>N</title><items/></channel>
      <item rdf:about="https://example.com/1"><title>One</title><d:date>2026-03-03T12:00:00Z</d:date><d:creator>Ada</d:creator></item></r:RDF>`);
    expect(entries).toMatchObject([
      { id: "https://example.com/1", link: "https://example.com/1", published: NOON, author: "Ada" },
    ]);
  });

  it("reads Atom 0.3, and Atom with a prefix on every element", async () => {
    expect(
      await atomEntry(
        '<issued>2026-03-03T12:00:00Z</issued><content type="text/html" mode="base64">PGI+SGk8L2I+</content>',
      ),
    ).toMatchObject({ published: NOON, summary: "Hi" });
    expect(
      await titles('<a:feed xmlns:a="http://www.w3.org/2005/Atom"><a:entry><a:title>One</a:title></a:entry></a:feed>'),
    ).toEqual(["One"]);
  });

  it.each([
    ["", "p0:"],
    ["p0:", ""],
  ])("reads Atom with the prefix %j on the feed and %j on its entries", async (outer, inner) => {
    const namespaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:p0="http://www.w3.org/2005/Atom"';
    const entry = `<${inner}entry><${inner}title>One</${inner}title></${inner}entry>`;
    expect(
      await read(`<${outer}feed ${namespaces}><${outer}title>Notes</${outer}title>${entry}</${outer}feed>`),
    ).toMatchObject({ title: "Notes", entries: [{ title: "One" }] });
  });

  it("keeps the words of xhtml content in order", async () => {
    const { summary } = await atomEntry(
      '<content type="xhtml"><x:div>One <x:b>two</x:b> three &lt;i&gt; <x:a href="/">four</x:a>.</x:div></content>',
    );
    expect(summary).toBe("One two three <i> four.");
  });

  it("takes an entry's own fields, not those of its source, and the feed's author when it has none", async () => {
    const { entries } = await read(
      atom(
        "<author><name>Ada</name></author><entry><source><id>s</id><title>Else</title></source><id>e</id><title>Own</title></entry>",
      ),
    );
    expect(entries).toMatchObject([{ id: "e", title: "Own", author: "Ada" }]);
  });

  it("reads JSON Feed, skipping items that are not objects", async () => {
    const attachments = [{ url: "a.mp3", mime_type: "audio/mpeg", duration_in_seconds: 60 }];
    const { entries } = await read(
      jsonFeed([
        null,
        { id: 1, url: "/a", title: {}, content_text: "a <b> c", date_published: "2026-03-03T12:00:00Z", attachments },
      ]),
    );
    expect(entries).toMatchObject([
      {
        id: "1",
        title: null,
        link: "https://example.com/a",
        summary: "a <b> c",
        author: "Ada",
        published: NOON,
        audio: { seconds: 60 },
      },
    ]);
  });

  it("reads a podcast's audio, duration and artwork", async () => {
    const episode = item(
      "One",
      '<enclosure url="/1.mp3?a=1&b=2" type="audio/mpeg"/><itunes:duration>1:02:03</itunes:duration><itunes:summary>Talk.</itunes:summary>',
    );
    const { entries } = await read(rss(episode, '<itunes:image href="/cover.jpg"/>'));
    expect(entries).toMatchObject([
      {
        audio: { url: "https://example.com/1.mp3?a=1&b=2", seconds: 3723 },
        image: "https://example.com/cover.jpg",
        summary: "Talk.",
      },
    ]);
  });

  it("reads an attached video file in each format, and takes no player's page for one", async () => {
    const entries = [
      await rssEntry('<enclosure url="/1" type="video/mp4"/>'),
      await atomEntry('<link rel="enclosure" href="/2.webm"/>'),
      (await read(jsonFeed([{ id: "3", title: "Three", attachments: [{ url: "/3", mime_type: "video/mp4" }] }])))
        .entries[0],
      await rssEntry('<media:content url="/embed/4" medium="video" type="text/html"/>'),
    ];
    expect(entries.map((entry) => entry?.videoUrl?.replace("https://example.com", ""))).toEqual([
      "/1",
      "/2.webm",
      "/3",
      undefined,
    ]);
  });

  it("reads a video's thumbnail and description", async () => {
    const entry =
      await atomEntry(`<media:group><media:content url="/v" type="application/x-shockwave-flash" width="640"/>
      <media:thumbnail url="/t.jpg" width="480"/><media:description>Watch.\nThen try.</media:description></media:group>`);
    expect(entry).toMatchObject({ image: "https://example.com/t.jpg", summary: "Watch. Then try.", audio: null });
  });

  it("reads a feed without entries", async () => {
    for (const empty of [rss("", ""), atom(""), jsonFeed([])]) expect(await titles(empty)).toEqual([]);
  });

  it.each([
    [" \n", "nothing"],
    ["<!doctype html><html><body><feed></feed>", "page"],
    ["<html><title>Just a moment...</title>", "challenge"],
    ['{"items":[{"price":1}]}', "other"],
    ['<tv><channel id="1"></channel></tv>', "other"],
    ["<rss><channel><title>Cut", "broken"],
  ])("finds no feed in %j", async (document, found) =>
    expect(await parse(document)).toEqual({ kind: "no-feed", found }),
  );

  it("does not read again an item whose hash is known", async () => {
    for (const make of [
      (names: string[]) => rss(names.map((name) => item(name)).join("")),
      (names: string[]) => jsonFeed(names.map((title) => ({ title }))),
    ]) {
      const known = (await read(make(["Old", "Typo"]))).entries.map(({ rawHash }) => rawHash);
      expect(await parse(make(["New", "Old", "Mended"]), known)).toMatchObject({
        feed: { entries: [{ title: "New" }, { unchanged: true, rawHash: known[0] }, { title: "Mended" }] },
      });
    }
  });
});

describe("links", () => {
  it("resolves links and images against xml:base", async () => {
    const entry =
      '<entry xml:base="2026/"><link href="a"/><content type="html" xml:base="img/">&lt;img src="p.png"></content></entry>';
    expect((await read(atom(entry, ' xml:base="https://other.example/b/"'))).entries).toMatchObject([
      { link: "https://other.example/b/2026/a", image: "https://other.example/b/2026/img/p.png" },
    ]);
  });

  it("takes the alternate link", async () => {
    const links =
      '<link/><link rel="replies" href="/r"/><link rel="self" href="/s"/><link type="application/pdf" href="/p"/><link rel="alternate" href="/a"/>';
    expect((await atomEntry(links)).link).toBe("https://example.com/a");
    expect((await atomEntry('<link rel="edit" href="/e"/>')).link).toBeNull();
  });

  it("takes a guid for the link only when it is a permalink", async () => {
    expect((await rssEntry("<guid>/a</guid>")).link).toBe("https://example.com/a");
    expect((await rssEntry('<guid isPermaLink="false">https://example.com/?p=1</guid>')).link).toBeNull();
  });

  it.each(["javascript:alert(1)", "data:text/html,x", "http://", "undefined"])(
    "drops the link %s and keeps the entry",
    async (link) => {
      expect(await rssEntry(`<title>One</title><link>${link}</link>`)).toMatchObject({ title: "One", link: null });
    },
  );

  it.each([
    "https://ada:hunter2@example.com/feed",
    "https://example.com/feed?token=hunter2",
    "https://example.com/key/hunter2/feed",
  ])("does not pass the secret of %s on to relative links", async (url) =>
    expect(JSON.stringify(await read(rss(item("One", "<link>#one</link>")), url))).not.toContain("hunter2"),
  );
});

describe("images", () => {
  it.each([
    '<media:thumbnail url="/s.jpg" width="80"/><media:thumbnail url="/p" width="800"/>',
    '<media:content url="/p" medium="image"/>',
    '<media:content url="/p" width="460"/>',
    '<enclosure url="/p" type="image/png"/>',
    '<itunes:image href="/p"/>',
    '<description><![CDATA[<img src="data:image/gif;base64,R0" data-src="/p">]]></description>',
    '<description><![CDATA[<img src="/t.gif" width="1" height="1"><img class="wp-smiley" src="/e.png"><img src="/p">]]></description>',
  ])("finds the picture in %s", async (fields) => expect((await rssEntry(fields)).image).toBe("https://example.com/p"));

  it("shows no tracking pixel, avatar or emoji", async () => {
    const entry = await rssEntry(`<media:content url="https://0.gravatar.com/avatar/1" medium="image"/>
      <description><![CDATA[Hi <img alt="🙂" src="/1f642.png"><img src="http://feeds.feedburner.com/~r/x/~4/y">]]></description>`);
    expect(entry).toMatchObject({ image: null, summary: "Hi 🙂" });
  });
});

it("gives an entry without a title its text, or the words of its picture", async () => {
  expect(await rssEntry("<title> </title><description>Good morning</description>")).toMatchObject({
    title: null,
    summary: "Good morning",
  });
  expect(
    (await rssEntry('<description>&lt;img src="/c.png" title="It was the cache again."></description>')).summary,
  ).toBe("It was the cache again.");
});
