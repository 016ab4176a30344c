import { setImmediate } from "node:timers/promises";
import RssParser from "rss-parser";
import { resolveLink } from "../../../text/url/links.ts";
import type { Entry, UnchangedEntry } from "../../feed.ts";
import { hashItem, toEntry } from "../entry.ts";
import { plainTitle } from "../fields/title.ts";
import { type ParseInput, type ParseResult, TOO_DEEP, TOO_MANY } from "../result.ts";
import { CUSTOM_FIELDS, usualPrefix } from "./elements.ts";
import { artworkOf, authorsOf, type Channel, type Node, pageLinks, readItem, texts } from "./item.ts";
import { attributesOf, type Context, repair, writeAttributes } from "./repair.ts";
import { findRoot, type Root, split } from "./split.ts";

/** Items read between two turns of the event loop. */
const BATCH = 50;
const CHANNEL_TAG = /<\/?(?:\w{1,20}:)?channel(?:\s[^<>]*)?>/gi;

const lists = [...CUSTOM_FIELDS.map((name) => [name, name]), ["own", "own"], ["guid", "guids"]].map((names) => [
  ...names,
  { keepArray: true },
]);
// Its types allow lists for items only, though it takes them for feeds too.
const options = { customFields: { feed: lists as unknown as string[], item: lists as string[][] } };
let rssParser = new RssParser(options);

interface Reading {
  root: Root;
  prefixes: Context["prefixes"];
  channel: Channel;
  known: ReadonlySet<string>;
}

/** Reads RSS 0.9 to 2.0, RDF and Atom from UTF-8. Null when the document is none of them. */
export async function readXmlFeed(utf8: Buffer, { url, known }: ParseInput): Promise<ParseResult | null> {
  // With a character for each byte, items are found and hashed without being decoded.
  const raw = utf8.toString("latin1");
  const decoded = (piece: string): string => Buffer.from(piece, "latin1").toString();
  const root = findRoot(raw);
  if (!root) return null;
  const parts = split(raw, root);
  if (!parts) return TOO_MANY;

  const rootAttributes = attributesOf(decoded(root.tag));
  const prefixes = prefixesOf(root, rootAttributes);
  const outside = decoded(parts.channel);
  const header = repair(outside.replace(CHANNEL_TAG, ""), { prefixes, bodies: [] });
  if (header.tooDeep) return TOO_DEEP;
  if (parts.cutOff && parts.items.length === 0) return { kind: "no-feed", found: "broken" };
  const feed = await parse(root, header.xml);
  const statedBase =
    attributesOf(outside.match(CHANNEL_TAG)?.[0] ?? "").get("xml:base") ?? rootAttributes.get("xml:base");
  const base = resolveLink(statedBase, url) ?? url;
  const site =
    pageLinks(feed, base)
      .map((link) => resolveLink(link, base))
      .find(Boolean) ?? null;
  const channel: Channel = {
    base: base ?? site,
    baseStated: Boolean(statedBase),
    authors: root.format === "atom" ? authorsOf(feed) : texts(feed, "hosts"),
    artwork: artworkOf(feed),
  };

  const entries: (Entry | UnchangedEntry)[] = [];
  for (let at = 0; at < parts.items.length; at += BATCH) {
    if (at > 0) await setImmediate();
    const items = parts.items.slice(at, at + BATCH).map(([start, end]) => utf8.subarray(start, end));
    entries.push(...(await readItems(items, { root, prefixes, channel, known })));
  }
  const title = plainTitle(texts(feed, "title")[0] ?? texts(feed, "otherTitles")[0]);
  const ttl = Number(texts(feed, "ttl")[0]);
  return { kind: "feed", feed: { title, site, entries }, ttlMs: ttl > 0 ? Math.min(ttl, 525_600) * 60_000 : null };
}

async function readItems(
  items: Buffer[],
  { root, prefixes, channel, known }: Reading,
): Promise<(Entry | UnchangedEntry)[]> {
  const tag = root.format === "atom" ? "entry" : "item";
  const bodies: string[] = [];
  let xml = "";
  const hashes = items.map((bytes) => {
    const rawHash = hashItem(bytes);
    if (known.has(rawHash)) return rawHash;
    const item = bytes.toString();
    const start = item.indexOf(">") + 1;
    const own = writeAttributes(attributesOf(item.slice(0, start)));
    const content = repair(item.slice(start), { prefixes, bodies }).xml;
    // rss-parser drops the attributes of an item itself, so they travel in a child. It also fails on an empty item.
    xml += `<${tag}>${own || !content ? `<own${own}/>` : ""}${content}</${tag}>`;
    return rawHash;
  });
  const read = xml ? (await parse(root, xml)).items : [];
  let next = 0;
  return hashes.map((rawHash) =>
    known.has(rawHash) ? { unchanged: true, rawHash } : toEntry(readItem(read[next++] ?? "", bodies, channel), rawHash),
  );
}

async function parse({ format }: Root, xml: string): Promise<Node & { items: Node[] }> {
  // xml2js gives an empty string for an element without children, on which rss-parser fails.
  const document =
    format === "atom" ? `<feed><own/>${xml}</feed>` : `<rss version="2.0"><channel><own/>${xml}</channel></rss>`;
  try {
    return await rssParser.parseString(document);
  } catch (error) {
    // After an error its XML parser is left in the middle of the document.
    rssParser = new RssParser(options);
    throw error;
  }
}

function prefixesOf(root: Root, attributes: Map<string, string>): Map<string, string> {
  const prefixes = new Map<string, string>();
  for (const [name, value] of attributes) {
    const usual = name.startsWith("xmlns:") && usualPrefix(value);
    if (usual) prefixes.set(`${name.slice("xmlns:".length)}:`, usual);
  }
  return prefixes.set(root.prefix.toLowerCase(), "");
}
