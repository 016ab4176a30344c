import { decodeEntities } from "../../../text/characters.ts";
import { resolveLink } from "../../../text/url/links.ts";
import type { Attributes } from "../../../text/walk-html.ts";
import type { RawEntry } from "../entry.ts";
import { plainTitle } from "../fields/title.ts";
import type { Body, Repaired } from "./repair.ts";

/** An element as xml2js gives it: its text alone, or text in `_`, attributes in `$` and lists of children. */
export type XmlNode = string | { [name: string]: unknown; _?: string; $?: Attributes };

/** What every item inherits from its feed's top-level elements. */
export interface FeedDefaults {
  base: string | null;
  /** Whether `base` comes from `xml:base`, not from the feed's URL. */
  hasXmlBase: boolean;
  authors: (string | undefined)[];
  artwork: string | undefined;
  ratings: (string | undefined)[];
}

/** An item lacks most of the elements and attributes that are looked for, so the empty results are shared. */
const NO_NODES: readonly XmlNode[] = [];
const NO_ATTRIBUTES: Readonly<Attributes> = {};

function children(node: XmlNode | undefined, name: string): readonly XmlNode[] {
  const found = typeof node === "object" ? node[name] : undefined;
  return !found ? NO_NODES : Array.isArray(found) ? found : [found as XmlNode];
}

const textOf = (node: XmlNode | undefined): string | undefined =>
  (typeof node === "object" ? node._ : node) || undefined;
const attributes = (node: XmlNode | undefined): Readonly<Attributes> =>
  (typeof node === "object" && node.$) || NO_ATTRIBUTES;
const noteOf = (node: XmlNode | undefined, notes: Body[]): Body | undefined => notes[Number(textOf(node))];
export const texts = (node: XmlNode, name: string): (string | undefined)[] => children(node, name).map(textOf);

/**
 * The URL in an element's attributes or text. Entities are decoded again, since URLs in CDATA are often escaped too.
 */
function urlOf(node: XmlNode | undefined): string | undefined {
  const { href, url, "rdf:resource": resource } = attributes(node);
  const found = href ?? url ?? resource ?? textOf(children(node, "url")[0] ?? node);
  // Some generators put markup or a placeholder such as `null` where the URL belongs.
  return found && !/^(?:<|\w+=["'h]|(?:null|undefined|none|n\/a|#)$)/i.test(found) ? decodeEntities(found) : undefined;
}

/** The URLs of an item's or feed's web page (its `alternate` links), best first. */
export function pageLinks(node: XmlNode, base: string | null): (string | undefined)[] {
  const rank = (link: XmlNode): number => {
    const { href, type = "html" } = attributes(link);
    return href === undefined ? 0 : type.includes("html") ? 1 : 2;
  };
  return children(node, "links")
    .filter((link) => /^(?:alternate)?$/i.test(attributes(link).rel ?? ""))
    .sort((one, other) => rank(one) - rank(other))
    .map((link) => {
      const found = urlOf(link)?.replace(/^www\./, "https://www.");
      const own = attributes(link)["xml:base"];
      return own ? (resolveLink(found, resolveLink(own, base)) ?? undefined) : found;
    });
}

export function authorsOf(node: XmlNode): (string | undefined)[] {
  const authors = children(node, "authors").map((author) => textOf(children(author, "name")[0] ?? author));
  return (
    [texts(node, "creators"), authors, texts(node, "hosts"), texts(node, "bylines")].find((names) =>
      names.some(Boolean),
    ) ?? []
  );
}

export function artworkOf(node: XmlNode): string | undefined {
  return urlOf(children(node, "artwork")[0]);
}

/** The pictures that a feed declares for itself, those that are meant to be square first. */
export function iconsOf(feed: XmlNode): (string | undefined)[] {
  const images = children(feed, "images").flatMap((image) => texts(image, "url"));
  return [texts(feed, "icons")[0], artworkOf(feed), images[0], texts(feed, "logos")[0]];
}

/** Collects an entry's fields from rss-parser's item. The child names are those of `ELEMENTS` in elements.ts. */
export function readItem(item: XmlNode, { excerpts, articles, notes }: Repaired, defaults: FeedDefaults): RawEntry {
  const own = attributes(children(item, "self")[0]);
  const base = resolveLink(own["xml:base"], defaults.base) ?? defaults.base;
  const groups = [item, ...children(item, "mediaGroups")];
  const containers = [...groups, ...childrenOfAll(groups, "mediaFiles")];
  const bodies = [...excerpts, ...articles, ...childrenOfAll(containers, "notes").map((node) => noteOf(node, notes))];
  const bodyBase = bodies.findLast((body) => body?.base)?.base;
  const id = texts(item, "guid")[0] ?? texts(item, "id")[0] ?? own["rdf:about"];
  const isPermalink =
    /^(?:https?:\/)?\//.test(id ?? "") && attributes(children(item, "guids")[0]).ispermalink !== "false";
  const authors = authorsOf(item);
  const ratings = childrenOfAll(containers, "ratings").map(textOf);

  return {
    id,
    title: texts(item, "title")[0] ?? texts(item, "otherTitles")[0],
    links: pageLinks(item, base).concat(
      texts(item, "originalLinks"),
      isPermalink ? id : undefined,
      urlOf(linksOf(item, "related")[0]),
    ),
    published: texts(item, "posted").concat(texts(item, "issued"), texts(item, "dates")),
    updated: texts(item, "modified"),
    authors: authors.length > 0 ? authors : (creditedAuthors(item) ?? defaults.authors),
    categories: children(item, "subjects").map(
      (node) => attributes(node).label ?? attributes(node).term ?? textOf(node),
    ),
    bodies: bodies.map((body) => body?.html),
    media: mediaOf(item, containers, notes),
    attachments: () =>
      children(item, "enclosures").concat(linksOf(item, "enclosure"), childrenOfAll(groups, "mediaFiles")).map(urlOf),
    comments: urlOf(
      children(item, "discussions")[0] ??
        linksOf(item, "replies").find((link) => attributes(link).type === "text/html"),
    )?.match(/^https?:.*/)?.[0],
    article: undefined,
    ratings: ratings.length > 0 ? ratings : defaults.ratings,
    artwork: defaults.artwork,
    base,
    bodyBase: resolveLink(bodyBase, base) ?? (own["xml:base"] || defaults.hasXmlBase ? base : null),
  };
}

/** Other roles of `media:credit` name a picture's photographer or agency. */
function creditedAuthors(item: XmlNode): (string | undefined)[] | null {
  const credits = children(item, "credits").filter((credit) => attributes(credit).role === "author");
  return credits.length > 0 ? credits.map(textOf) : null;
}

function childrenOfAll(nodes: XmlNode[], name: string): XmlNode[] {
  const found: XmlNode[] = [];
  for (const node of nodes) for (const child of children(node, name)) found.push(child);
  return found;
}

function linksOf(item: XmlNode, rel: string): XmlNode[] {
  return children(item, "links").filter((link) => attributes(link).rel === rel);
}

/** `containers` are the item and its Media RSS groups and files, each of which may have thumbnails. */
function mediaOf(item: XmlNode, containers: XmlNode[], notes: Body[]): Attributes[] {
  const [duration] = texts(item, "duration");
  const enclosures = [...children(item, "enclosures"), ...linksOf(item, "enclosure")];
  const thumbnails = childrenOfAll(containers, "thumbnails");
  const pictures = [...children(item, "artwork"), ...children(item, "images")];
  if (containers.length === 1 && enclosures.length + thumbnails.length + pictures.length === 0) return [];
  // The files of a Media RSS group are versions of one. Enclosures often repeat Media RSS files under other addresses.
  const ungrouped = children(item, "mediaFiles");
  const separate = new Set(ungrouped.length > 1 ? ungrouped : enclosures);
  const altOf = (node: XmlNode): string | undefined =>
    plainTitle(noteOf(children(node, "notes")[0], notes)?.html.slice(0, 1000)) ?? undefined;
  const file = (node: XmlNode): Attributes => ({
    duration,
    ...attributes(node),
    url: urlOf(node),
    alt: altOf(node),
    separate: separate.has(node) ? "yes" : undefined,
  });
  const image = (node: XmlNode): Attributes => ({ ...file(node), medium: "image" });
  // Newspapers attach pictures with a size and nothing else to say what they are.
  const isBareImage = (node: XmlNode): boolean => {
    const { width, type, medium, duration } = attributes(node);
    return Boolean(width && !type && !medium && !duration);
  };
  return thumbnails
    .map(image)
    .concat(childrenOfAll(containers, "mediaFiles").map((node) => (isBareImage(node) ? image(node) : file(node))))
    .sort((one, other) => (Number(other.width) || 0) - (Number(one.width) || 0))
    .concat(enclosures.map(file))
    .concat(pictures.map(image));
}
