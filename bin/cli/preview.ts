import { readFile, stat } from "node:fs/promises";
import { parseFailure } from "../../src/sources/failures.ts";
import type { Entry, Feed } from "../../src/sources/feed.ts";
import type { Fetcher } from "../../src/sources/fetcher.ts";
import { findFirstFeed } from "../../src/sources/find/find.ts";
import { parseDocument } from "../../src/sources/parse/document.ts";
import { pluralize } from "../../src/text/plural.ts";
import { cleanUrl } from "../../src/text/url/input.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";

interface Previewed {
  url: string | null;
  feed: Feed;
}

/** Reads the feed in a file or behind an address, and returns the text to print. */
export async function preview(
  fetcher: Fetcher,
  source: string,
  options: { json?: boolean; base?: string },
): Promise<string> {
  const found = await stat(source).catch(() => null);
  if (found?.isDirectory() && !cleanUrl(source)) throw new Error(`${source} is a folder. Name a feed file in it.`);
  const { url, feed } =
    found && !found.isDirectory() ? await fromFile(source, options.base) : await fromWeb(fetcher, source);
  const shown = url && redactUrl(url);
  if (options.json)
    return JSON.stringify({ url: shown, title: feed.title, entries: feed.entries.map(asJson) }, null, 2);
  const count = pluralize(feed.entries.length, "entry", "entries");
  return [lines(feed.title, shown, count), ...feed.entries.map(asText)].join("\n\n");
}

async function fromFile(path: string, base: string | undefined): Promise<Previewed> {
  const url = base === undefined ? null : cleanUrl(base);
  if (base !== undefined && !url)
    throw new Error("--base must be a web address, such as https://example.com/feed.xml.");
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new Error(`${path} could not be read (${error.code}). Check its permissions.`);
  });
  if (bytes.length === 0) throw new Error(`${path} is empty. Save the feed to it again, or give its web address.`);
  const parsed = await parseDocument({ bytes, contentType: null, url, knownHashes: new Set() });
  if (parsed.kind !== "feed") throw new Error(parseFailure(parsed, path, path).message);
  return { url, feed: parsed.feed as Feed };
}

async function fromWeb(fetcher: Fetcher, source: string): Promise<Previewed> {
  if (/^(?:\.{0,2}[\\/](?!\/)|[a-z]:\\)|^[^/:]+\.(?:xml|rss|atom|rdf|json)$/i.test(source)) {
    throw new Error(`There is no file ${source}. Check the path, or give a web address.`);
  }
  const found = await findFirstFeed(fetcher, source);
  if (found.kind === "failed") throw new Error(found.message);
  return found;
}

function dateOf({ published, updated }: Entry): string | null {
  const time = published ?? updated;
  return time === null ? null : new Date(time).toISOString();
}

function asJson(entry: Entry): Record<string, string | null> {
  const { id, title, link, author, summary } = entry;
  return { id, title, link, published: dateOf(entry), author, summary, image: entry.sensitive ? null : entry.image };
}

function asText(entry: Entry): string {
  const byline = [dateOf(entry)?.replace(/T(.{5}).*/, " $1 UTC"), entry.author].filter(Boolean).join(" · ");
  const { title, summary, link, audio } = entry;
  const image = entry.sensitive ? null : entry.image;
  return lines(title, summary, byline, link, image && `Image: ${image}`, audio && `Audio: ${audio.url}`).replaceAll(
    "\n",
    "\n  ",
  );
}

function lines(...parts: (string | null)[]): string {
  return parts.filter(Boolean).join("\n");
}
