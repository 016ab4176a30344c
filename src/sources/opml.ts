import { decodeEntities, escapeMarkup, printable } from "../text/characters.ts";
import { decodeText } from "../text/decode.ts";
import { pluralize } from "../text/plural.ts";
import { truncate } from "../text/truncate.ts";
import { cleanUrl } from "../text/url/input.ts";
import { redactUrl } from "../text/url/secrets.ts";
import { plainTitle } from "./parse/fields/title.ts";

interface Subscriptions {
  feeds: { url: string; title: string | null }[];
  skipped: { what: string; why: string }[];
}

interface Candidate {
  rawUrl: string | undefined;
  title: string | null;
}

/** A value ends at the quote before the next attribute or the end of the tag, because exports leave quotes unescaped. */
const ATTRIBUTE =
  /\s([\w:-]{1,40})\s*=\s*(?:(["'“”])(.{0,4000}?)(?:\2|”)(?=\s{0,99}(?:[\w:-]{1,40}\s*=\s*["'“”]|\/?>|<|$)|\s+\w{1,40}=\w)|([^\s"'>]+?)(?=\s|\/?>))/gs;

/** Reads the feeds of an OPML file, at any depth, or of a plain list of URLs. Duplicates are dropped. */
export function readOpml(bytes: Uint8Array, maxEntries = Number.POSITIVE_INFINITY): Subscriptions | { error: string } {
  const text = decodeText(bytes);
  if (!text.trim()) return { error: "That file is empty. Export OPML from your feed reader again." };
  const isOpml = /<(?:opml|outline)[\s>]/i.test(text);
  if (!isOpml && /<(?:rss|feed|rdf:RDF)[\s>]/.test(text)) {
    return { error: "That file is a feed, not a list of feeds. Follow its address instead." };
  }
  const isList = !isOpml && !/\0|<(?:html|!doctype|\?xml)|^\s*[{[]\s*["{]/i.test(text);
  // Count the entries before parsing them: parsing a huge list would block the event loop for seconds.
  const entryPatterns = isOpml ? [/<outline\s/gi] : isList ? [/\S.*/g, /:\/\//g] : [];
  if (entryPatterns.some((pattern) => (text.match(pattern)?.length ?? 0) > maxEntries)) {
    return {
      error: `That file has more than ${pluralize(maxEntries, "entry", "entries")}. Split it, and import each part.`,
    };
  }
  const { feeds, skipped } = validate(isOpml ? outlines(text) : isList ? parseUrlList(text) : []);
  if (isOpml || feeds.length > 0) return { feeds, skipped };
  return {
    error:
      "That file is neither OPML nor a list of addresses. Export OPML from your feed reader, or put one address on each line.",
  };
}

function validate(candidates: Candidate[]): Subscriptions {
  const feeds = new Map<string, Subscriptions["feeds"][number]>();
  const skipped: Subscriptions["skipped"] = [];
  for (const { rawUrl, title } of candidates) {
    const url = rawUrl && cleanUrl(rawUrl);
    if (url) feeds.set(url, feeds.get(url) ?? { url, title: title === rawUrl ? null : title });
    else {
      const what = title ?? (printable(redactUrl(rawUrl?.slice(0, 500) ?? "")) || "An entry without a name");
      skipped.push({ what: truncate(what, 100), why: rawUrl ? "not a web address" : "no feed address" });
    }
  }
  return { feeds: [...feeds.values()], skipped };
}

function outlines(text: string): Candidate[] {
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

function parseUrlList(text: string): Candidate[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim().replace(/^(?:[-*•]|\d+[.)])\s+/, ""))
    .filter((line) => line && !line.startsWith("#"))
    .flatMap((line) => {
      const urls = line.match(/\b(?:https?|feed):\/\/(?:(?![,;]https?:)[^\s"<>|])+/gi) ?? [line];
      return urls.map((rawUrl) => ({
        rawUrl: rawUrl.replace(rawUrl.includes("(") ? /[,;]$/ : /[,;)]$/, ""),
        title: null,
      }));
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
