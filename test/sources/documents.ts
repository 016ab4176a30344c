import type { Entry, Feed } from "../../src/sources/feed.ts";
import { parseDocument } from "../../src/sources/parse/document.ts";

export const rss = (items: string, channel = "<title>Notes</title>") =>
  `<?xml version="1.0"?><rss version="2.0"><channel>${channel}${items}</channel></rss>`;
export const atom = (entries: string, attributes = "") =>
  `<feed xmlns="http://www.w3.org/2005/Atom"${attributes}><title>Notes</title>${entries}</feed>`;
export const item = (title: string, more = "") => `<item><title>${title}</title>${more}</item>`;

export function parse(document: string | Buffer, known: string[] = [], url = "https://example.com/blog/feed.xml") {
  return parseDocument({ bytes: Buffer.from(document), contentType: null, url, knownHashes: new Set(known) });
}

export async function read(document: string | Buffer, url?: string): Promise<Feed> {
  const parsed = await parse(document, [], url);
  if (parsed.kind !== "feed") throw new Error(`No feed: ${JSON.stringify(parsed)}`);
  return parsed.feed as Feed;
}

export const titles = async (document: string | Buffer) => (await read(document)).entries.map(({ title }) => title);
export const rssEntry = async (fields: string): Promise<Entry> =>
  (await read(rss(`<item>${fields}</item>`))).entries[0]!;
export const atomEntry = async (fields: string): Promise<Entry> =>
  (await read(atom(`<entry>${fields}</entry>`))).entries[0]!;
