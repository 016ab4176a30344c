import { readFile, stat } from "node:fs/promises";
import { fileErrorReason, whyUnreadable } from "../../src/files.ts";
import { parseFailure } from "../../src/sources/failures.ts";
import type { Entry, Feed } from "../../src/sources/feed.ts";
import type { Fetcher } from "../../src/sources/fetcher.ts";
import { findFirstFeed } from "../../src/sources/find/find.ts";
import { noListFailure } from "../../src/sources/page-feeds/no-list.ts";
import { readPage } from "../../src/sources/pages/read-page.ts";
import type { PageInput } from "../../src/sources/pages/reading.ts";
import { parseDocument } from "../../src/sources/parse/document.ts";
import { pluralize } from "../../src/text/plural.ts";
import { cleanUrl } from "../../src/text/url/input.ts";
import { AUTO } from "../../src/text/url/page-url.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";

const FILE_PATH = /^(?:\.{0,2}[\\/](?!\/)|[a-z]:\\)|^[^/:]+\.(?:xml|rss|atom|rdf|json|html?)$/i;

export interface PreviewOptions {
  json?: boolean;
  base?: string;
  /** Whether to read a web page's list in place of a feed. A string is the selector. */
  page?: boolean | string;
}

interface Previewed {
  url: string | null;
  feed: Feed;
}

/** Reads the feed or the page in a file or behind an address, and returns the text to print. */
export async function preview(fetcher: Fetcher, source: string, options: PreviewOptions): Promise<string> {
  const found = await stat(source).catch(() => null);
  if (found?.isDirectory() && !cleanUrl(source)) throw new Error(`${source} is a folder. Name a feed file in it.`);
  const isFile = found !== null && !found.isDirectory();
  if (!isFile && FILE_PATH.test(source))
    throw new Error(`${whyUnreadable(source)} Check the path, or give a web address.`);
  if (options.page) {
    const download = isFile ? await pageFromFile(source, options.base) : await pageFromWeb(fetcher, source);
    return previewPage(download, options);
  }
  const { url, feed } = isFile ? await fromFile(source, options.base) : await fromWeb(fetcher, source);
  const shown = url && redactUrl(url);
  if (options.json)
    return JSON.stringify({ url: shown, title: feed.title, entries: feed.entries.map(asJson) }, null, 2);
  const count = pluralize(feed.entries.length, "entry", "entries");
  return [lines(feed.title, shown, count), ...feed.entries.map(asText)].join("\n\n");
}

async function previewPage(download: PageInput, { page, json }: PreviewOptions): Promise<string> {
  const typed = typeof page === "string" && page !== AUTO ? page : undefined;
  const reading = await readPage({ ...download, selector: typed });
  if (reading.kind === "no-list")
    throw new Error(noListFailure(reading.reason, "That page", typed ?? null, "--page alone").message);
  const { title, lists } = reading;
  const { selector, entries = [] } = lists[0] ?? {};
  const url = redactUrl(download.url);
  const otherLists = lists
    .slice(1)
    .map((list) => ({ label: list.label, selector: list.selector, count: list.entries.length }));
  if (json) return JSON.stringify({ url, title, selector, entries: entries.map(asJson), otherLists }, null, 2);
  const others = otherLists.map(
    (list) => `Another list: ${list.label} (${list.count}), with --page '${list.selector}'`,
  );
  const count = pluralize(entries.length, "entry", "entries");
  return [lines(title, url, count, `Selector: ${selector}`, ...others), ...entries.map(asText)].join("\n\n");
}

async function pageFromFile(path: string, base: string | undefined): Promise<PageInput> {
  const { url, bytes } = await readSaved(path, base);
  if (!url) throw new Error("A page's links need its address. Add it, as in --base https://example.com/news.");
  return { url, bytes, contentType: null };
}

async function pageFromWeb(fetcher: Fetcher, source: string): Promise<PageInput> {
  const url = cleanUrl(source);
  if (!url) throw new Error("That is neither a file nor a web address. Give one such as https://example.com/news.");
  const page = await fetcher.fetchPage(url);
  if (page.kind === "failed") throw new Error(page.message);
  return page;
}

async function readSaved(path: string, base: string | undefined): Promise<{ url: string | null; bytes: Buffer }> {
  const url = base === undefined ? null : cleanUrl(base);
  if (base !== undefined && !url)
    throw new Error("--base must be a web address, such as https://example.com/feed.xml.");
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new Error(`Cannot read ${path}: ${fileErrorReason(error)}.`);
  });
  if (bytes.length === 0) throw new Error(`${path} is empty. Save the feed to it again, or give its web address.`);
  return { url, bytes };
}

async function fromFile(path: string, base: string | undefined): Promise<Previewed> {
  const { url, bytes } = await readSaved(path, base);
  const parsed = await parseDocument({ bytes, contentType: null, url, knownHashes: new Set() });
  if (parsed.kind !== "feed") throw new Error(parseFailure(parsed, path, path).message);
  return { url, feed: parsed.feed as Feed };
}

async function fromWeb(fetcher: Fetcher, source: string): Promise<Previewed> {
  const found = await findFirstFeed(fetcher, source);
  if (found.kind === "lists") throw new Error(`${found.noFeed.message} To read the page's own list, add --page.`);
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
