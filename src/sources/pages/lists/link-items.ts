import { type AnyNode, type Element, isTag, isText } from "domhandler";
import type { Page } from "../dom/document.ts";
import {
  contains,
  elementsIn,
  isBlock,
  isHeading,
  lengthOf,
  parentOf,
  pathOf,
  shareOf,
  textOf,
  uniqueBy,
} from "../dom/elements.ts";
import { dateIn, isDate } from "../fields/dates.ts";
import { isSameDocument, mayLeadToEntry, stableLink } from "../fields/links.ts";
import { findTitle, isTitle, isTitleLink, titleText, titleWithin } from "../fields/titles.ts";
import { isVolatile } from "../fields/volatile.ts";
import type { Item } from "./item.ts";

export interface Link {
  anchor: Element;
  url: string;
}

const READ_MORE =
  /^\P{L}*(?:(?:read|learn|see|view|show) (?:more|on|all|(?:the )?(?:full |whole )?(?:post|article|story))|continue reading.*|more|details|permalink|next|previous|(?:older|newer) \w+|weiterlesen|mehr|lire la suite|leer más|подробнее|阅读全文|阅读更多|続きを読む)?\P{L}*$/iu;
const SHOWS_DIGITS = /\d\.\d/;

/** The links among the elements that can lead to an entry. */
export function linksAmong(elements: Element[], page: Page): Link[] {
  return elements.flatMap((anchor) => {
    const { href, rel = "" } = anchor.attribs;
    if (anchor.name !== "a" || href?.startsWith("#") || /\b(?:tag|author|next|prev)\b/.test(rel)) return [];
    const url = stableLink(href, page.base);
    return url && mayLeadToEntry(url, page.url) ? [{ anchor, url }] : [];
  });
}

/** Makes an item of each address among links that have the same role, with the part of the page that surrounds it. */
export function itemsOfLinks(all: Link[], page: Page): Item[] {
  const withText = new Set(all.filter(({ anchor }) => !isUnnamed(anchor)).map(({ url }) => url));
  const named = all.filter(({ anchor, url }) => !isLabel(anchor) && (!isUnnamed(anchor) || !withText.has(url)));
  const links = uniqueBy(named, ({ url }) => url);
  const boxes = boxesOf(links);
  // When the first entry has its date above it, so have the others.
  const datelines = boxes[0] && datelineAbove(boxes[0]).length > 0 ? boxes.map(datelineAbove) : [];
  const starts = new Set<AnyNode>([...boxes.flatMap(pathOf), ...datelines.flat()]);
  // A text that most links share, in any language, is a "Read more".
  const hasOwnText = new Set(links.map(({ anchor }) => textOf(anchor))).size * 2 > links.length;
  const items = links.flatMap(({ anchor, url }, index): Item[] => {
    const box = boxes[index] ?? anchor;
    const nodes = [...(datelines[index] ?? []), ...withSiblings(box, starts)];
    const titleElement = titleElementOf({ anchor, url }, nodes, hasOwnText, page);
    const title = titleElement && titleText(titleElement);
    return titleElement && title ? [{ marker: anchor, titleElement, nodes, id: url, title, link: url }] : [];
  });
  return shareOf(items, ({ title }) => /[\p{L}\d]/u.test(title)) > 0.5 ? items : [];
}

/** Whether a link's text says nothing about where it leads, like "Read more". */
export function isUnnamed(anchor: Element): boolean {
  const text = textOf(anchor);
  return (READ_MORE.test(text) && !SHOWS_DIGITS.test(text)) || isVolatile(text);
}

function titleElementOf({ anchor, url }: Link, nodes: AnyNode[], hasOwnText: boolean, page: Page): Element | null {
  const isNamed = hasOwnText && !isUnnamed(anchor);
  if (isNamed && (isTitleLink(anchor) || /^v?\d+\.\d/.test(textOf(anchor)))) return titleWithin(anchor);
  const title = findTitle(nodes);
  if (!title) return isNamed && !isDate(textOf(anchor)) ? titleWithin(anchor) : null;
  if (contains(title, anchor) && !isNamed) return null;
  // A link within a sentence is a reference, and not the link of the heading above it.
  if (anchor.prev && isText(anchor.prev) && /\p{L} $/u.test(anchor.prev.data) && !isUnnamed(anchor)) return null;
  // When the title has a link of its own, this one leads to something else, such as the author or a tag.
  const own = linksAmong([...pathOf(title), ...elementsIn(title.children)], page);
  return own.length === 0 || own.some((link) => isSameDocument(link.url, url)) ? title : null;
}

/** Whether a link shares a title's element with a longer one, as a forum's "Solved" label does. */
function isLabel(anchor: Element): boolean {
  const parent = parentOf(anchor);
  if (!parent || !isTitle(parent)) return false;
  return parent.children.some((other) => isTag(other) && other.name === "a" && lengthOf(other) > lengthOf(anchor));
}

/** For each link, the largest element that holds no other of the links. */
function boxesOf(links: Link[]): Element[] {
  const paths = links.map(({ anchor }) => pathOf(anchor));
  const counts = new Map<Element, number>();
  for (const step of paths.flat()) counts.set(step, (counts.get(step) ?? 0) + 1);
  const heights = paths.map((path) => {
    const own = path.filter((step) => counts.get(step) === 1 && !/^(?:html|body|main)$/.test(step.name));
    const declared = own.findIndex(isDeclaredEntry);
    if (links.length > 1) return own.length - 1;
    return declared >= 0 ? declared : Math.min(own.length - 1, own.findIndex(isBlock) + 1);
  });
  // The only entry of a year or of a row would otherwise take in the whole year or row.
  const usual = heights.toSorted((a, b) => a - b)[Math.floor((heights.length - 1) / 2)] ?? 0;
  return paths.flatMap((path, index) => path[Math.max(0, Math.min(heights[index] ?? 0, usual))] ?? []);
}

/** Whether an element is an entry by its tag, its microformat or its microdata. */
export function isDeclaredEntry({ name, attribs }: Element): boolean {
  return (
    name === "article" || /\bh-?entry\b/.test(attribs.class ?? "") || /Article|Posting/.test(attribs.itemtype ?? "")
  );
}

/** Where entries have no element of their own, a title goes with what follows it, and a bare link with its line. */
function withSiblings(box: Element, starts: Set<AnyNode>): AnyNode[] {
  const nodes: AnyNode[] = [box];
  const isInline = !isBlock(box);
  const isOnlyTitle =
    box.name === "dt" || isHeading(box) || (/^(?:div|header)$/.test(box.name) && isWrappedHeading(box));
  if (!isInline && !isOnlyTitle && box.name !== "dd") return nodes;
  const ends = (node: AnyNode): boolean =>
    starts.has(node) ||
    (isInline
      ? isBlock(node)
      : isTag(node) && ((node.name === box.name && box.name !== "div") || /^(?:nav|footer|aside)$/.test(node.name)));
  if (box.name !== "dd") for (let node = box.next; node && !ends(node); node = node.next) nodes.push(node);
  if (isOnlyTitle) return nodes;
  const before: AnyNode[] = [];
  let node = box.prev;
  for (; node && !ends(node); node = node.prev) before.push(node);
  // What stands between two links of one line belongs to the first of them.
  return isInline && node && starts.has(node) ? nodes : [...before.reverse(), ...nodes];
}

function datelineAbove(box: Element): AnyNode[] {
  let node = box.prev;
  while (node && lengthOf(node) === 0) node = node.prev;
  return node && isBlock(box) && dateIn(textOf(node)) && isDate(textOf(node)) ? [node] : [];
}

function isWrappedHeading(box: Element): boolean {
  return elementsIn(box.children).some((element) => isHeading(element) && lengthOf(element) === lengthOf(box));
}
