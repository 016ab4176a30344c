import { setImmediate } from "node:timers/promises";
import RssParser from "rss-parser";
import { resolveLink } from "../../../text/url/links.ts";
import type { Entry, UnchangedEntry } from "../../feed.ts";
import { rawHashOf, toEntry } from "../entry.ts";
import { chooseIcon } from "../fields/icon.ts";
import { plainTitle } from "../fields/title.ts";
import { type ParseInput, type ParseResult, TOO_DEEP, TOO_MANY } from "../result.ts";
import { readChannel, ttlMsOf } from "./channel.ts";
import { CUSTOM_FIELDS } from "./elements.ts";
import { artworkOf, authorsOf, type FeedDefaults, iconsOf, pageLinks, readItem, texts, type XmlNode } from "./item.ts";
import { attributesOf, type RepairContext, repair, writeAttributes } from "./repair.ts";
import { findRoot, type Parts, type Root, split } from "./split.ts";

/** Parsing yields to the event loop after this many items, or sooner after this many bytes. */
const BATCH_SIZE = 50;
const BATCH_BYTES = 128 * 1024;

const arrayFields = [...CUSTOM_FIELDS.map((name) => [name, name]), ["self", "self"], ["guid", "guids"]].map((names) => [
  ...names,
  { keepArray: true },
]);
// rss-parser's types allow `keepArray` only for item fields, though it works for feed fields too.
const options = { customFields: { feed: arrayFields as unknown as string[], item: arrayFields as string[][] } };
let rssParser = new RssParser(options);

interface FeedContext {
  root: Root;
  prefixes: RepairContext["prefixes"];
  channel: FeedDefaults;
  knownHashes: ReadonlySet<string>;
}

/** Reads RSS 0.9 to 2.0, RDF and Atom from UTF-8. Null when the document is none of them. */
export async function readXmlFeed(utf8: Buffer, { url, knownHashes }: ParseInput): Promise<ParseResult | null> {
  // Latin-1 maps each byte to one character, so offsets in `raw` are byte offsets, and items are hashed without
  // decoding.
  const raw = utf8.toString("latin1");
  const decoded = (piece: string): string => Buffer.from(piece, "latin1").toString();
  const root = findRoot(raw);
  if (!root) return null;
  const parts = split(raw, root);
  if (!parts) return TOO_MANY;

  const { xml, tooDeep, prefixes, xmlBase } = readChannel(root, parts, decoded);
  if (tooDeep) return TOO_DEEP;
  if (parts.truncated && parts.items.length === 0) return { kind: "no-feed", found: "broken" };
  const feed = await parse(root, xml);
  const base = resolveLink(xmlBase, url) ?? url;
  const site =
    pageLinks(feed, base)
      .map((link) => resolveLink(link, base))
      .find(Boolean) ?? null;
  const channel: FeedDefaults = {
    base: base ?? site,
    hasXmlBase: Boolean(xmlBase),
    authors: root.format === "atom" ? authorsOf(feed) : texts(feed, "hosts"),
    artwork: artworkOf(feed),
    ratings: texts(feed, "ratings"),
  };

  const entries: (Entry | UnchangedEntry)[] = [];
  for (const items of batchesOf(utf8, parts)) {
    if (entries.length > 0) await setImmediate();
    entries.push(...(await readItems(items, { root, prefixes, channel, knownHashes })));
  }
  const title = plainTitle(texts(feed, "title")[0] ?? texts(feed, "otherTitles")[0]);
  const icon = chooseIcon(iconsOf(feed), channel.base);
  return { kind: "feed", feed: { title, site, icon, entries }, ttlMs: ttlMsOf(texts(feed, "ttl")[0]) };
}

function* batchesOf(utf8: Buffer, { items }: Parts): Generator<Buffer[]> {
  let batch: Buffer[] = [];
  let bytes = 0;
  for (const [start, end] of items) {
    if (batch.length === BATCH_SIZE || (batch.length > 0 && bytes + end - start > BATCH_BYTES)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(utf8.subarray(start, end));
    bytes += end - start;
  }
  if (batch.length > 0) yield batch;
}

async function readItems(
  items: Buffer[],
  { root, prefixes, channel, knownHashes }: FeedContext,
): Promise<(Entry | UnchangedEntry)[]> {
  const tag = root.format === "atom" ? "entry" : "item";
  const bodies: string[] = [];
  let xml = "";
  const hashes = items.map((bytes) => {
    const rawHash = rawHashOf(bytes);
    if (knownHashes.has(rawHash)) return rawHash;
    const item = bytes.toString();
    const start = item.indexOf(">") + 1;
    const itemAttributes = writeAttributes(attributesOf(item.slice(0, start)));
    const content = repair(item.slice(start), { prefixes, bodies }).xml;
    // rss-parser drops an item's own attributes, so they are copied to a `<self>` child. It also fails on an empty
    // item.
    xml += `<${tag}>${itemAttributes || !content ? `<self${itemAttributes}/>` : ""}${content}</${tag}>`;
    return rawHash;
  });
  const read = xml ? (await parse(root, xml)).items : [];
  let next = 0;
  return hashes.map((rawHash) =>
    knownHashes.has(rawHash)
      ? { unchanged: true, rawHash }
      : toEntry(readItem(read[next++] ?? "", bodies, channel), rawHash),
  );
}

async function parse({ format }: Root, xml: string): Promise<XmlNode & { items: XmlNode[] }> {
  // The `<self/>` child keeps the root from being empty: xml2js gives an empty string for that, on which rss-parser
  // fails.
  const document =
    format === "atom" ? `<feed><self/>${xml}</feed>` : `<rss version="2.0"><channel><self/>${xml}</channel></rss>`;
  try {
    return await rssParser.parseString(document);
  } catch (error) {
    // After an error, rss-parser's XML parser is stuck in the middle of the document, so it is replaced.
    rssParser = new RssParser(options);
    throw error;
  }
}
