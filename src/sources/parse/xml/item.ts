import { decodeEntities } from "../../../text/characters.ts";
import { resolveLink } from "../../../text/url/links.ts";
import type { Attributes } from "../../../text/walk-html.ts";
import type { Item } from "../entry.ts";

/** An element as xml2js gives it: its text alone, or text in `_`, attributes in `$` and lists of children. */
export type Node = string | { [name: string]: unknown; _?: string; $?: Attributes };

/** What every item inherits from its feed. */
export interface Channel {
  base: string | null;
  /** Whether `base` comes from `xml:base`, not from the feed's address. */
  baseStated: boolean;
  authors: (string | undefined)[];
  artwork: string | undefined;
}

function children(node: Node | undefined, name: string): Node[] {
  const found = typeof node === "object" ? node[name] : undefined;
  return Array.isArray(found) ? found : found ? [found as Node] : [];
}

const textOf = (node: Node | undefined): string | undefined => (typeof node === "object" ? node._ : node) || undefined;
const attributes = (node: Node | undefined): Attributes => (typeof node === "object" && node.$) || {};
export const texts = (node: Node, name: string): (string | undefined)[] => children(node, name).map(textOf);

/** Addresses in CDATA are often escaped all the same. */
function addressOf(node: Node | undefined): string | undefined {
  const { href, url, "rdf:resource": resource } = attributes(node);
  const address = href ?? url ?? resource ?? textOf(children(node, "url")[0] ?? node);
  // Some generators put markup or a remark where the address belongs.
  return address && !/^(?:<|\w+=["'h]|(?:null|undefined|none|n\/a|#)$)/i.test(address)
    ? decodeEntities(address)
    : undefined;
}

/** The addresses of the pages that an item or feed stands for, best first. */
export function pageLinks(node: Node, base: string | null): (string | undefined)[] {
  const rank = (link: Node): number => {
    const { href, type = "html" } = attributes(link);
    return href === undefined ? 0 : type.includes("html") ? 1 : 2;
  };
  return children(node, "links")
    .filter((link) => /^(?:alternate)?$/i.test(attributes(link).rel ?? ""))
    .sort((one, other) => rank(one) - rank(other))
    .map((link) => {
      const address = addressOf(link)?.replace(/^www\./, "https://www.");
      const own = attributes(link)["xml:base"];
      return own ? (resolveLink(address, resolveLink(own, base)) ?? undefined) : address;
    });
}

export function authorsOf(node: Node): (string | undefined)[] {
  const authors = children(node, "authors").map((author) => textOf(children(author, "name")[0] ?? author));
  return [texts(node, "creators"), authors, texts(node, "hosts")].find((names) => names.some(Boolean)) ?? [];
}

export function artworkOf(node: Node): string | undefined {
  return addressOf(children(node, "artwork")[0]);
}

/** Picks what matters from an item as rss-parser read it. */
export function readItem(item: Node, bodies: string[], channel: Channel): Item {
  const own = attributes(children(item, "own")[0]);
  const base = resolveLink(own["xml:base"], channel.base) ?? channel.base;
  const groups = [item, ...children(item, "mediaGroups")];
  const holders = groups.concat(within(groups, "mediaFiles"));
  const bodyNodes = children(item, "excerpts").concat(children(item, "articles"), within(holders, "notes"));
  const bodyBase = bodyNodes.map((node) => attributes(node)["xml:base"]).findLast(Boolean);
  const id = texts(item, "guid")[0] ?? texts(item, "id")[0] ?? own["rdf:about"];
  const isPermalink =
    /^(?:https?:\/)?\//.test(id ?? "") && attributes(children(item, "guids")[0]).ispermalink !== "false";
  const authors = authorsOf(item);

  return {
    id,
    title: texts(item, "title")[0] ?? texts(item, "otherTitles")[0],
    links: pageLinks(item, base).concat(
      texts(item, "originalLinks"),
      isPermalink ? id : undefined,
      addressOf(linksOf(item, "related")[0]),
    ),
    published: texts(item, "posted").concat(texts(item, "issued"), texts(item, "dates")),
    updated: texts(item, "modified"),
    authors: authors.length > 0 ? authors : channel.authors,
    categories: children(item, "subjects").map(
      (node) => attributes(node).label ?? attributes(node).term ?? textOf(node),
    ),
    bodies: bodyNodes.map((node) => bodies[Number(textOf(node))]),
    media: mediaOf(item, holders),
    artwork: channel.artwork,
    base,
    bodyBase: resolveLink(bodyBase, base) ?? (own["xml:base"] || channel.baseStated ? base : null),
  };
}

function within(nodes: Node[], name: string): Node[] {
  return ([] as Node[]).concat(...nodes.map((node) => children(node, name)));
}

function linksOf(item: Node, rel: string): Node[] {
  return children(item, "links").filter((link) => attributes(link).rel === rel);
}

/** `holders` are the item and its Media RSS groups and files, each of which may have thumbnails. */
function mediaOf(item: Node, holders: Node[]): Attributes[] {
  const [duration] = texts(item, "duration");
  const file = (node: Node): Attributes => ({ duration, ...attributes(node), url: addressOf(node) });
  const image = (node: Node): Attributes => ({ ...file(node), medium: "image" });
  // Newspapers attach pictures with a size and nothing else to say what they are.
  const isBareImage = (node: Node): boolean => {
    const { width, type, medium, duration } = attributes(node);
    return Boolean(width && !type && !medium && !duration);
  };
  return within(holders, "thumbnails")
    .map(image)
    .concat(within(holders, "mediaFiles").map((node) => (isBareImage(node) ? image(node) : file(node))))
    .sort((one, other) => (Number(other.width) || 0) - (Number(one.width) || 0))
    .concat(children(item, "enclosures").concat(linksOf(item, "enclosure")).map(file))
    .concat(children(item, "artwork").concat(children(item, "images")).map(image));
}
