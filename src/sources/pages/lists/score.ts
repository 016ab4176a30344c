import { type Element, isTag } from "domhandler";
import { wordsOf } from "../dom/class-names.ts";
import type { Page } from "../dom/document.ts";
import { elementsIn, lengthOf, parentOf, pathOf, shareOf } from "../dom/elements.ts";
import type { Region } from "../dom/regions.ts";
import { tellsTime } from "../fields/dates.ts";
import { shapeOf } from "../fields/links.ts";
import { isTitle, isTitleLink, wordCount } from "../fields/titles.ts";
import type { Item } from "./item.ts";
import { isDeclaredEntry, isUnnamed } from "./link-items.ts";

const ENTRY_WORD =
  /\b(?:posts?|entry|entries|articles?|news\w*|stor(?:y|ies)|topic\w*|thread\w*|blog|press|releases?|episodes?|teaser)\b/;
/** Beyond this, more items make a list no likelier, so that a long index does not beat the page's own few posts. */
const ENOUGH_ITEMS = 25;
const SIDE_WEIGHT = 0.35;

/** Each signal is the share of a list's items that show it, from 0 to 1. */
export interface Signals {
  /** It tells a time. */
  dated: number;
  /** Its title is marked as one. */
  titled: number;
  /** The page declares it as an article, by a tag, a microformat, microdata or JSON-LD. */
  declared: number;
  /** Its class names call it a post, a topic or the like. */
  named: number;
  /** It has text besides its title. */
  described: number;
  pictured: number;
  /** Its title has three words or a version number, which the labels of menus and tags seldom have. */
  wordy: number;
  /** Its link has the list's commonest form. */
  alike: number;
  /** Its link is a few words within running text. */
  inProse: number;
}

export function signalsOf(items: Item[], page: Page): Signals {
  const shapes = items.map(({ link }) => shapeOf(link));
  const commonest = shapes.toSorted()[Math.floor(shapes.length / 2)];
  const upToBox = ({ marker, nodes }: Item): Element[] => {
    const path = pathOf(marker);
    return path.slice(0, path.findIndex((step) => nodes.includes(step)) + 1);
  };
  return {
    dated: shareOf(items, ({ nodes, link }) => nodes.some(tellsTime) || /\/20\d\d[-/]\d\d[-/]/.test(link)),
    titled: shareOf(items, ({ marker, titleElement }) => isTitleLink(marker) || isTitle(titleElement)),
    declared: shareOf(items, (item) => upToBox(item).some(isDeclaredEntry) || page.jsonLd.entries.has(item.link)),
    named: shareOf(items, (item) =>
      pathOf(item.marker)
        .slice(0, upToBox(item).length + 1)
        .some((step) => ENTRY_WORD.test(wordsOf(step))),
    ),
    described: shareOf(items, (item) => textLengthOf([item]) > lengthOf(item.titleElement) + 60),
    pictured: shareOf(items, ({ nodes }) => elementsIn(nodes).some(({ name }) => name === "img")),
    wordy: shareOf(items, ({ title }) => wordCount(title) >= 3 || /\d\.\d+\.\d/.test(title)),
    alike: shareOf(shapes, (shape) => shape === commonest),
    inProse: shareOf(items, ({ marker, titleElement }) => isInProse(marker, titleElement)),
  };
}

export function textLengthOf(items: Item[]): number {
  return items.flatMap(({ nodes }) => nodes).reduce((sum, node) => sum + lengthOf(node), 0);
}

function isInProse(anchor: Element, title: Element): boolean {
  // A "Read more" may end the summary under a title that has no link.
  if (isTitle(title) && isUnnamed(anchor)) return false;
  const before = anchor.prev;
  if (!before || isTag(before) || isTitleLink(anchor)) return false;
  return lengthOf(before) > 3 && !tellsTime(before) && lengthOf(parentOf(anchor) ?? anchor) > 2 * lengthOf(anchor);
}

/** How likely the items, made from `linkCount` links, are the page's own list. Only the order of scores matters. */
export function scoreOf(items: Item[], linkCount: number, page: Page, regions: Map<Element, Region>): number {
  const [first] = items;
  if (!first) return 0;
  const { dated, titled, declared, named, described, pictured, wordy, alike, inProse } = signalsOf(items, page);
  const evidence = 1 + 1.5 * dated + titled + 0.7 * declared + 0.5 * named + 0.8 * described + 0.3 * pictured;
  const size = Math.log2(1 + Math.min(items.length, ENOUGH_ITEMS)) + Math.log2(items.length) / 20;
  // Links to authors and tags repeat, and links that are the title themselves are surer than a "Read more".
  const distinct = 0.5 + (0.5 * items.length) / linkCount;
  const direct = 0.85 + 0.15 * shareOf(items, ({ marker }) => isTitleLink(marker));
  const weight = regions.get(first.marker) === "content" ? 1 : SIDE_WEIGHT;
  const coverage = 1 + textLengthOf(items) / Math.max(page.length, 1);
  return (
    evidence *
    size *
    distinct *
    direct *
    weight *
    coverage *
    (0.4 + 0.6 * wordy) *
    (0.8 + 0.2 * alike) *
    (1 - 0.8 * inProse)
  );
}
