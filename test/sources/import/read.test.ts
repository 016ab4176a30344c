import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readImport } from "../../../src/sources/import/read.ts";

const [A, B] = ["https://owl.example/feed.xml", "https://wren.example/rss"];
const read = (text: string, encoding = "utf-8"): any => readImport(iconv.encode(text, encoding));
const urls = (text: string) => read(text).feeds?.map(({ url }: any) => url);

describe("only the feeds are followed from", () => {
  it.each([
    ["commas", `Name,URL,Folder\nOwl,${A},birds\nWren,${B},birds`],
    [
      "semicolons below title rows",
      `My feeds;;\nFrom;https://reader.example;\n;;\nURL;Name;Tag\n${A};Owl, barn;x\n${B};Wren;y`,
    ],
    ["a declared separator", `sep=;\r\nName;Link\r\nOwl;${A}\r\nWren;${B}\r\n`],
    ["tabs without a header", `Owl.com\t${A}\nWren.org\t${B}`],
    ["commas without a header", `${A},Owl,birds\n${B},wren,birds`],
    ["one row with a name and one without", `${A},Owl\n${B}`],
    ["quoted cells", `"Name","Feed"\n"Owl, ""barn""\nand snowy","${A}"\n"Wren", "${B}"`],
    ["a quote that is never closed", `Name,Feed\n"Owl,${A}\nWren,${B}`],
    ["formulas", `Name,Link\nOwl,"=HYPERLINK(""${A}"",""Owl"")"\nWren,"=HYPERLINK(""${B}"")"`],
    ["a site and a feed column", `Website,RSS\nhttps://owl.example,${A}\nhttps://wren.example,${B}`],
    ["a site and a feed column without a header", `Owl,https://owl.example,${A}\nWren,https://wren.example,${B}`],
    ["a header in another language", `Sivu;Syöte\nhttps://owl.example;${A}\nhttps://wren.example;${B}`],
    [
      "notes, mail and icons",
      `Notes,Mail,Feed icon,URL\nhttps://x.example/rss,a@owl.example,https://x.example/i,${A}\n,,,${B}`,
    ],
    ["a Markdown table", `| Blog | Feed |\n|:-|-|\n| [Owl](https://owl.example) | [RSS](${A}) |\n| Wren | <${B}> |`],
    [
      "Markdown references",
      `[![CI][b]][ci]\n- [Owl][1]\n\n[1]: ${A} "Owl"\n[2]: <${B}>\n[b]: https://x.example/b\n[ci]: https://x.example/ci`,
    ],
    [
      "Markdown with badges",
      `[![CI](https://x.example/b)](https://x.example/ci)\n* ![](https://x.example/i) **[https://owl.example](${A} "Owl")**, daily\n* _${B}_.`,
    ],
    [
      "Slack's list",
      `Slackbot 9:01\nID: 17 - Title: https://owl.example\nURL: ${A}\nID: 18 - Title: Wren.org\nURL: ${B}`,
    ],
    [
      "Slack's list with markup",
      `*ID:* 17 - *Title:* Owl *URL:* <${A}|https://owl.example/fe…>\n*ID:* 18 - *Title:* Wren\n*URL:* <${B}>`,
    ],
    [
      "a list with numbers and comments",
      `// birds\n1) Owl: ${A} # was https://old.example\n2. wren.example/rss Wren\nNode.js\n3.5`,
    ],
    ["text with a stray NUL and colour codes", `\x1b[32m${A}\x1b[0m\0\n${B}`],
    [
      "Markdown with a comma and a link without a scheme",
      `- [Owl](${A}), ${A}\n- [Wren](wren.example/rss)\n- [More](more.md)`,
    ],
    ["addresses on one line", `${A},${B}`],
  ])("%s", (_, text) => expect(urls(text)).toEqual([A, B]));
});

it.each(["utf-8", "utf-16", "windows-1252"])("takes a CSV's names in %s", (encoding) => {
  expect(read(`Titre;Flux\r\nChouette rayée;${A}`, encoding).feeds).toEqual([{ url: A, title: "Chouette rayée" }]);
});

it.each(["https://a.example/rss?tags=x,y", "https://a.example/tag/x,y/feed", "https://a.example/Owl_(bird)"])(
  "keeps %s whole",
  (url) => {
    for (const text of [url, `- [Owl](${url}).`, `See (${url})`, `Name,URL\nOwl,"${url}"`, `Name,URL\nOwl,${url}`])
      expect(urls(text)).toEqual([url]);
  },
);

it("follows YouTube's channels by their feeds, whatever the header's language", () => {
  const id = `UC${"x".repeat(22)}`;
  expect(read(`チャンネル ID,チャンネルの URL,タイトル\n${id},http://www.youtube.com/channel/${id},Owls`)).toEqual({
    feeds: [{ url: `https://www.youtube.com/feeds/videos.xml?channel_id=${id}`, title: "Owls" }],
    skipped: [],
  });
});

it("takes the site of a row without a feed, and names the rows and columns that it skips", () => {
  const text = `Name,Site,Feed,Logo\nOwl,,${A},https://x.example/o.png\nWren,wren.example,,\nTit,,soon,`;
  expect(urls(text)).toEqual([A, "https://wren.example/"]);
  expect(read(text).skipped).toEqual([
    { what: "Tit", why: "no feed address" },
    { what: "The column “Logo”", why: "not the column of feeds" },
  ]);
});

it.each([
  ["URL,Title,Selection,Folder,Timestamp\nhttps://a.example/1,One,,Unread,1", /saved articles/],
  ["id;title;note;excerpt;url\n1;One;;;https://a.example/1", /saved articles/],
  ['<!DOCTYPE NETSCAPE-Bookmark-file-1><DT><A HREF="https://a.example/1">One</A>', /saved articles/],
  ["# Read later\n\n## [One](<https://a.example/1>)\n\nOwl · saved 2025-01-02 · unread", /saved articles/],
  ['{"version": 1, "saves": [{"link": "https://a.example/1"}]}', /saved articles/],
  ["PK\x03\x04 xl/workbook.xml", /Save the sheet as CSV/],
  ["PK\x03\x04 subscriptions.csv", /Unpack it/],
])("refuses %j", (text, reason) => expect(read(text).error).toMatch(reason));

describe("a line without a scheme", () => {
  it.each([
    ["point.md", "https://point.md/"],
    ["- news.zip", "https://news.zip/"],
    ["[Point](point.md/rss)", "https://point.md/rss"],
    ["[Point](www.point.md)", "https://www.point.md/"],
    ["wiki.corp", "https://wiki.corp/"],
    ["rss.k8s/feed.xml", "https://rss.k8s/feed.xml"],
    ["nas:8080?feed=1", "http://nas:8080/?feed=1"],
    ["owl.example?feed=news.xml", "https://owl.example/?feed=news.xml"],
    ["owl.example/feed?tags=a,b", "https://owl.example/feed?tags=a,b"],
    ["owl.example?tags=a,b", "https://owl.example/?tags=a,b"],
    ["owl.example?p=a.git;a=rss", "https://owl.example/?p=a.git;a=rss"],
    ["owl.example/feed?tags=a|b", "https://owl.example/feed?tags=a|b"],
    ["owl.example/a|b/rss", "https://owl.example/a|b/rss"],
    ["'owl.example/rss'", "https://owl.example/rss"],
    ["‘owl.example/rss’", "https://owl.example/rss"],
    ["“owl.example”", "https://owl.example/"],
    ["उदाहरण.भारत/rss", new URL("https://उदाहरण.भारत/rss").href],
  ])("follows %s", (line, url) => {
    expect([urls(line), urls(`${A}\n${line}`)]).toEqual([[url], [A, url]]);
  });

  it.each([
    ["url,name\nowl.example/feed?tags=a,b,Owl", ["https://owl.example/feed?tags=a,b"]],
    ["r/rust,rust\nr/go,go", ["https://www.reddit.com/r/rust", "https://www.reddit.com/r/go"]],
    ["owl.example/feed|Owl\nfox.example/rss|news", ["https://owl.example/feed", "https://fox.example/rss"]],
  ])("is told from the next cell in %j", (text, found) => expect(urls(text)).toEqual(found));

  it.each([
    "- README.md",
    "- notes.md - what I read",
    "Download: feeds.zip",
    "[Rules](contributing.md#rules)",
    "[All of them](feeds.zip)",
    "song.mp3",
  ])("takes %s for no feed", (line) => expect(urls(`${A}\n${line}`)).toEqual([A]));
});
