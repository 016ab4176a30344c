import RssParser from "rss-parser";
import { resolveLink } from "../../address.ts";
import type { Entry, UnchangedEntry } from "../../feed.ts";
import { plainTitle } from "../../text/title.ts";
import { hashItem, toEntry } from "../entry.ts";
import { type Parsed, type Source, TOO_DEEP, TOO_MANY } from "../parsed.ts";
import { artworkOf, authorsOf, type Channel, type Node, pageLinks, readItem, texts } from "./item.ts";
import { attributesOf, type Context, repair, writeAttributes } from "./repair.ts";
import { findRoot, type Root, split } from "./split.ts";
import { CUSTOM_FIELDS, usualPrefix } from "./vocabulary.ts";

const BATCH = 100;

const lists = [
  ...CUSTOM_FIELDS.map((name) => [name, name]),
  ["own", "own"],
  ["guid", "guids"],
  ["dc:date", "dates"],
].map((names) => [...names, { keepArray: true }]);
// Its types allow lists for items only, though it takes them for feeds too.
const options = { customFields: { feed: lists as unknown as string[], item: lists as string[][] } };
let rssParser = new RssParser(options);

/** Reads RSS 0.9 to 2.0, RDF and Atom. Null when the text is none of them. */
export async function readXmlFeed(text: string, { url, known }: Source): Promise<Parsed | null> {
  const root = findRoot(text);
  if (!root) return null;
  const parts = split(text, root);
  if (!parts) return TOO_MANY;
  if (parts.cutOff && parts.items.length === 0) return { kind: "no-feed", found: "broken" };

  const rootAttributes = attributesOf(root.tag);
  const context: Context = { prefixes: prefixesOf(root, rootAttributes), bodies: [] };
  const channelTags = /<\/?(?:\w{1,20}:)?channel(?:\s[^<>]*)?>/gi;
  const header = repair(parts.channel.replace(channelTags, ""), context);
  if (header === null) return TOO_DEEP;
  const feed = await parse(root, header);
  const statedBase =
    attributesOf(parts.channel.match(channelTags)?.[0] ?? "").get("xml:base") ?? rootAttributes.get("xml:base");
  const base = resolveLink(statedBase, url) ?? resolveLink(url, null);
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
    entries.push(
      ...(await readItems(parts.items.slice(at, at + BATCH), root, { ...context, bodies: [] }, channel, known)),
    );
  }
  if (entries.length === 0 && parts.items.length > 0) return TOO_DEEP;
  const title = plainTitle(texts(feed, "title")[0] ?? texts(feed, "otherTitles")[0]);
  const ttl = Number(texts(feed, "ttl")[0]);
  return { kind: "feed", feed: { title, site, entries }, ttlMs: ttl > 0 ? ttl * 60_000 : null };
}

async function readItems(
  items: string[],
  root: Root,
  context: Context,
  channel: Channel,
  known: ReadonlySet<string>,
): Promise<(Entry | UnchangedEntry)[]> {
  const tag = root.format === "atom" ? "entry" : "item";
  let xml = "";
  const hashes = items.flatMap((item) => {
    const rawHash = hashItem(item);
    if (known.has(rawHash)) return [rawHash];
    const start = item.indexOf(">") + 1;
    const content = repair(item.slice(start), context);
    if (content === null) return [];
    // rss-parser drops the attributes of an item itself, so they travel in a child.
    xml += `<${tag}><own${writeAttributes(attributesOf(item.slice(0, start)))}/>${content}</${tag}>`;
    return [rawHash];
  });
  const read = xml ? (await parse(root, xml)).items : [];
  let next = 0;
  return hashes.map((rawHash) =>
    known.has(rawHash)
      ? { unchanged: true, rawHash }
      : toEntry(readItem(read[next++] ?? "", context.bodies, channel), rawHash),
  );
}

async function parse({ format }: Root, xml: string): Promise<Node & { items: Node[] }> {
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
