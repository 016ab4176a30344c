import { decodeEntities, escapeMarkup, printable } from "../../text/characters.ts";
import { redactUrl } from "../../text/url/secrets.ts";
import { plainTitle } from "../parse/fields/title.ts";
import type { Candidate } from "./candidates.ts";

/** A value ends at the quote before the next attribute or the end of the tag, because exports leave quotes unescaped. */
const ATTRIBUTE =
  /\s([\w:-]{1,40})\s*=\s*(?:(["'“”])(.{0,4000}?)(?:\2|”)(?=\s{0,99}(?:[\w:-]{1,40}\s*=\s*["'“”]|\/?>|<|$)|\s+\w{1,40}=\w)|([^\s"'>]+?)(?=\s|\/?>))/gs;

/** The feeds of an OPML file, at any depth. */
export function readOutlines(text: string): Candidate[] {
  return text
    .replace(/<!--.*?(?:-->|$)/gs, (comment) => (comment.endsWith("-->") ? "" : comment))
    .split(/<outline(?=\s)/i)
    .slice(1)
    .flatMap((tag) => {
      const values = new Map<string, string>();
      for (const [, name = "", , quoted, bare] of tag.slice(0, 20_000).matchAll(ATTRIBUTE)) {
        const value = decodeEntities(quoted ?? bare ?? "").trim();
        if (value) values.set(name.toLowerCase(), value);
      }
      const isFeed = /^(?:rss|atom|feed)$/i.test(values.get("type") ?? "");
      const rawUrl = values.get("xmlurl") ?? values.get("feedurl") ?? (isFeed ? values.get("url") : undefined);
      const isFolder = !/\/>\s*(?:<|$)/.test(tag) || !(isFeed || values.has("htmlurl") || values.has("url"));
      if (!rawUrl && isFolder) return [];
      return [{ rawUrl, title: plainTitle(values.get("title") ?? values.get("text")) }];
    });
}

export function writeOpml(title: string, feeds: { url: string; title: string | null; site: string | null }[]): string {
  const value = (text: string): string => escapeMarkup(printable(text));
  const outlines = feeds.map((feed) => {
    const name = value(feed.title ?? redactUrl(feed.url));
    const site = feed.site ? ` htmlUrl="${value(feed.site)}"` : "";
    return `    <outline type="rss" text="${name}" title="${name}" xmlUrl="${value(feed.url)}"${site}/>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<opml version="2.0">
  <head>
    <title>${value(title)}</title>
  </head>
  <body>
${outlines.join("")}  </body>
</opml>
`;
}
