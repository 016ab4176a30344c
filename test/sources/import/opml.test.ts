import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { readImport } from "../../../src/sources/import/read.ts";
import { writeOpml } from "../../../src/sources/import/write-opml.ts";

const read = (text: string, encoding = "utf-8"): any => readImport(iconv.encode(text, encoding));

it.each(["utf-8", "utf-16", "utf-16be", "windows-1252"])(
  "reads nested folders in %s, with attributes in any case",
  (encoding) => {
    const opml = `<OPML><body><outline text="A"><outline text="B">\r\n<OUTLINE TEXT='Café' XMLURL='feed://a.example/rss'/>
    </outline></outline><outline text="Empty folder"/><outline title="Again" xmlUrl="https://a.example/rss"/></body></OPML>`;
    expect(read(opml, encoding)).toEqual({ feeds: [{ url: "https://a.example/rss", title: "Café" }], skipped: [] });
  },
);

it("reads an export with bare quotes, ampersands and markup, and no end", () => {
  const opml = `<opml><outline text="The "best" R&D" description="<a href="x">x</a> > y" xmlUrl="https://a.example/?a=1&copy=2">
    <!-- <outline xmlUrl="https://off.example/"/> --><outline type=rss xmlUrl=https://b.example/rss />`;
  expect(read(opml).feeds).toEqual([
    { url: "https://a.example/?a=1&copy=2", title: 'The "best" R&D' },
    { url: "https://b.example/rss", title: null },
  ]);
});

it("says what it skipped and why", () => {
  const opml =
    '<opml><outline text="Script" xmlUrl="exec:~/feed.sh"/><outline text="Site" type="rss" htmlUrl="https://a.example"/></opml>';
  expect(read(opml).skipped).toEqual([
    { what: "Script", why: "not a web address" },
    { what: "Site", why: "no feed address" },
  ]);
});

it("reads a plain list of addresses", () => {
  const { feeds, skipped } = read('# mine\r\nhttps://a.example/rss "tech"\r\n\r\n- b.example\r\nno address\r\n');
  expect(feeds.map(({ url }: any) => url)).toEqual(["https://a.example/rss", "https://b.example/"]);
  expect(skipped).toEqual([{ what: "no address", why: "not a web address" }]);
});

it("refuses other files, saying what they are", () => {
  expect(read('<rss version="2.0"><channel/></rss>').error).toMatch(/is a feed/);
  expect(read("").error).toMatch(/is empty/);
  for (const text of ["Dear diary", '<html><a href="https://a.example">'])
    expect(read(text).error).toMatch(/neither OPML/);
});

it("reads back what it writes", () => {
  const feed = { url: "https://a.example/?a=1&b=2", title: 'List<T> & "x" xmlUrl="https://evil.example"' };
  const opml = writeOpml("Mine <\0>", [{ ...feed, site: "https://a.example/" }]);
  expect(opml).toContain("<title>Mine &lt;&gt;</title>");
  expect(read(opml).feeds).toEqual([feed]);
});
