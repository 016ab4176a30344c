// The kinds of feed on the generated web, and how common each is.
import type { Prose } from "./prose.ts";

export interface Shape {
  /** How many of every twenty feeds have this shape. */
  share: number;
  contentType: string;
  encoding?: "latin1";
  /** The fewest and the most entries. */
  entries: [number, number];
  head(title: string, link: string, stamp: Date): string;
  /** `length` is about that of the article, in a shape that carries one. */
  entry(prose: Prose, date: Date, length: number): string;
  separator?: string;
  tail: string;
}

const escapeXml = (text: string): string =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const newLink = (prose: Prose): string => `https://example.org/posts/${prose.slug()}`;

function rss(charset: string, fields: (prose: Prose, length: number) => string): Omit<Shape, "share" | "entries"> {
  return {
    contentType: `application/rss+xml; charset=${charset}`,
    head: (title, link, stamp) => `<?xml version="1.0" encoding="${charset}"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd">
<channel><title>${title}</title><link>${link}</link><description>Generated</description>
<lastBuildDate>${stamp.toUTCString()}</lastBuildDate>\n`,
    entry: (prose, date, length) => `<item>
  <title>${prose.words(3, 10)}</title>
  <link>${newLink(prose)}</link>
  <guid isPermaLink="false">${prose.slug()}-${prose.slug()}</guid>
  <pubDate>${date.toUTCString()}</pubDate>
  ${fields(prose, length)}
</item>\n`,
    tail: "</channel></rss>\n",
  };
}

function atom(content: (html: string) => string): Omit<Shape, "share"> {
  return {
    contentType: "application/atom+xml",
    entries: [10, 25],
    head: (title, link, stamp) => `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom"><title>${title}</title><link href="${link}"/><id>${link}</id>
<updated>${stamp.toISOString()}</updated>\n`,
    entry: (prose, date, length) => `<entry>
  <title>${prose.words(3, 10)}</title>
  <link rel="alternate" href="${newLink(prose)}"/>
  <id>tag:example.org,2020:${prose.slug()}</id>
  <published>${date.toISOString()}</published><updated>${date.toISOString()}</updated>
  <author><name>${prose.words(2, 2)}</name></author><category term="${prose.words(1, 1)}"/>
  ${content(prose.html(length))}
</entry>\n`,
    tail: "</feed>\n",
  };
}

const fullText = (prose: Prose, length: number): string => `<dc:creator><![CDATA[${prose.words(2, 2)}]]></dc:creator>
  <category><![CDATA[${prose.words(1, 2)}]]></category>
  <description><![CDATA[${prose.words(30, 55)} [&#8230;]]]></description>
  <content:encoded><![CDATA[${prose.html(length)}]]></content:encoded>`;

const episode = (
  prose: Prose,
): string => `<description><![CDATA[${prose.html(prose.between(200, 1200))}]]></description>
  <enclosure url="https://example.net/${prose.slug()}.mp3" length="${prose.between(1e7, 9e7)}" type="audio/mpeg"/>
  <itunes:duration>${prose.between(600, 7200)}</itunes:duration><itunes:explicit>false</itunes:explicit>
  <itunes:image href="https://example.net/${prose.slug()}.jpg"/><itunes:subtitle>${prose.words(8, 20)}</itunes:subtitle>`;

const headline = (prose: Prose): string => `<comments>${newLink(prose)}</comments>
  <description>${escapeXml(`${prose.words(5, 30)} <a href="${newLink(prose)}">Comments</a>`)}</description>`;

const escapedText = (prose: Prose, length: number): string =>
  `<description>${escapeXml(prose.html(length))}</description>`;

const jsonFeed: Omit<Shape, "share"> = {
  contentType: "application/feed+json",
  entries: [10, 25],
  head: (title, link, stamp) => `{"version":"https://jsonfeed.org/version/1.1","title":"${title}",
"home_page_url":"${link}","_site":{"generated":"${stamp.toISOString()}"},"items":[\n`,
  entry: (prose, date, length) =>
    JSON.stringify({
      id: prose.slug(),
      url: newLink(prose),
      title: prose.words(3, 10),
      date_published: date,
      content_html: prose.html(length),
    }),
  separator: ",\n",
  tail: "]}\n",
};

export const SHAPES: Shape[] = [
  { share: 7, entries: [10, 25], ...rss("UTF-8", fullText) },
  { share: 4, ...atom((html) => `<content type="html">${escapeXml(html)}</content>`) },
  {
    share: 1,
    ...atom((html) => `<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">${html}</div></content>`),
  },
  { share: 1, entries: [100, 600], ...rss("UTF-8", episode) },
  { share: 5, entries: [20, 100], ...rss("UTF-8", headline) },
  { share: 1, ...jsonFeed },
  { share: 1, entries: [10, 25], encoding: "latin1", ...rss("ISO-8859-1", escapedText) },
];
