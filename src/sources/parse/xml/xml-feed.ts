import { setImmediate } from "node:timers/promises";
import RssParser from "rss-parser";
import { resolveLink } from "../../../text/url/links.ts";
import { toEntry } from "../entry.ts";
import { chooseIcon } from "../fields/icon.ts";
import { plainTitle } from "../fields/title.ts";
import { type ParsedEntries, type ParseInput, type ParseResult, TOO_DEEP, TOO_MANY } from "../result.ts";
import { ttlMsOf } from "./channel.ts";
import { CUSTOM_FIELDS } from "./elements.ts";
import { artworkOf, authorsOf, type FeedDefaults, iconsOf, pageLinks, readItem, texts, type XmlNode } from "./item.ts";
import { hashOfItem, type ItemSpan, type Outline, outlineOf } from "./outline.ts";
import { attributesOf, type Repaired, repair, writeAttributes } from "./repair.ts";
import type { Root } from "./split.ts";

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

/** Some of a document's items, of which those that are not known yet have been repaired. */
interface Batch {
  hashes: string[];
  xml: string;
  repaired: Repaired[];
}

/** Reads RSS 0.9 to 2.0, RDF and Atom from UTF-8. Null when the document is none of them. */
export async function readXmlFeed(
  utf8: Buffer,
  { url, knownHashes }: ParseInput,
  outline = outlineOf(utf8, "utf8"),
): Promise<ParseResult | null> {
  if (!outline) return null;
  if (outline === "too-many-items") return TOO_MANY;
  const { root, channel, items, truncated } = outline;
  if (channel.tooDeep) return TOO_DEEP;
  if (truncated && items.length === 0) return { kind: "no-feed", found: "broken" };

  const [firstItems = [], ...laterItems] = batchesOf(items);
  const first = repairItems(utf8, firstItems, outline, knownHashes);
  // Starting the XML parser costs as much as an item does, and most checks find only one that is new.
  const feed = await parse(root, channel.xml + first.xml);
  const base = resolveLink(channel.xmlBase, url) ?? url;
  const site =
    pageLinks(feed, base)
      .map((link) => resolveLink(link, base))
      .find(Boolean) ?? null;
  const defaults: FeedDefaults = {
    base: base ?? site,
    hasXmlBase: Boolean(channel.xmlBase),
    authors: root.format === "atom" ? authorsOf(feed) : texts(feed, "hosts"),
    artwork: artworkOf(feed),
    ratings: texts(feed, "ratings"),
  };

  const entries: ParsedEntries = [];
  function addEntries({ hashes, repaired }: Batch, parsed: XmlNode[]): void {
    let next = 0;
    for (const rawHash of hashes) {
      const bodies = knownHashes.has(rawHash) ? undefined : repaired[next];
      entries.push(
        bodies ? toEntry(readItem(parsed[next++] ?? "", bodies, defaults), rawHash) : { unchanged: true, rawHash },
      );
    }
  }
  addEntries(first, feed.items);
  for (const later of laterItems) {
    await setImmediate();
    const batch = repairItems(utf8, later, outline, knownHashes);
    addEntries(batch, batch.xml ? (await parse(root, batch.xml)).items : []);
  }
  const title = plainTitle(texts(feed, "title")[0] ?? texts(feed, "otherTitles")[0]);
  const icon = chooseIcon(iconsOf(feed), defaults.base);
  return { kind: "feed", feed: { title, site, icon, entries }, ttlMs: ttlMsOf(texts(feed, "ttl")[0]) };
}

function batchesOf(items: ItemSpan[]): ItemSpan[][] {
  const batches: ItemSpan[][] = [];
  let bytes = 0;
  for (const item of items) {
    const batch = batches.at(-1);
    bytes += item.end - item.start;
    if (batch && batch.length < BATCH_SIZE && bytes <= BATCH_BYTES) batch.push(item);
    else {
      batches.push([item]);
      bytes = item.end - item.start;
    }
  }
  return batches;
}

function repairItems(
  utf8: Buffer,
  items: ItemSpan[],
  { root, channel: { prefixes } }: Outline,
  knownHashes: ReadonlySet<string>,
): Batch {
  const tag = root.format === "atom" ? "entry" : "item";
  const repaired: Repaired[] = [];
  const hashes: string[] = [];
  let xml = "";
  for (const span of items) {
    const rawHash = hashOfItem(utf8, span);
    hashes.push(rawHash);
    if (knownHashes.has(rawHash)) continue;
    const item = utf8.toString("utf8", span.start, span.end);
    const contentAt = item.indexOf(">") + 1;
    const itemAttributes = writeAttributes(attributesOf(item.slice(0, contentAt)));
    const content = repair(item.slice(contentAt), prefixes);
    repaired.push(content);
    // rss-parser drops an item's own attributes, so they are copied to a `<self>` child. It also fails on an empty
    // item.
    xml += `<${tag}>${itemAttributes || !content.xml ? `<self${itemAttributes}/>` : ""}${content.xml}</${tag}>`;
  }
  return { hashes, xml, repaired };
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
