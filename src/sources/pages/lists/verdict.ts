// Every page repeats something. These rules tell a list of news from features, products and an article's extras.
import { type AnyNode, type Element, isTag, isText } from "domhandler";
import type { Page } from "../dom/document.ts";
import { elementsIn, lengthOf, pathOf, shareOf, textOf } from "../dom/elements.ts";
import { contentLengthOf, type Region } from "../dom/regions.ts";
import { tellsTime } from "../fields/dates.ts";
import { isTitleLink } from "../fields/titles.ts";
import type { Item } from "./item.ts";
import { isDeclaredEntry } from "./link-items.ts";
import { signalsOf, textLengthOf } from "./score.ts";

const LIST_PAGE =
  /\b(?:blogs?|news(?:room|letters?)?|releases|changelog|posts|articles|essays|writings?|archives?|press|stories|updates|announcements|forums?|category|tags?)\b/i;
const OFFER_LINK = /\/(?:features?|products?|solutions?|services?|pricing|shop|docs)\//i;
const PRICE = /[$€£¥] ?\d|\d ?(?:€|USD|EUR)/;
/** In characters: more prose than this above a list is an article, and not the list's introduction. */
const MAX_INTRODUCTION = 600;

/** Whether linked items are worth following. */
export function isListOfEntries(items: Item[], page: Page, regions: Map<Element, Region>): boolean {
  const { dated, titled, declared, named, described, wordy, alike, inProse } = signalsOf(items, page);
  const [first] = items;
  if (!first || inProse > 0.5 || followsArticle(items, page, regions)) return false;
  const coverage = textLengthOf(items) / contentLengthOf(regions);
  const isListPage = LIST_PAGE.test(`${new URL(page.url).pathname} ${page.title}`);
  const isSide = regions.get(first.marker) !== "content";
  if (items.length === 1)
    return (
      !isSide && dated === 1 && isTitleLink(first.marker) && (declared + named > 0 || isListPage) && coverage > 0.2
    );
  if (dated >= 0.5 && isSide) return items.length >= 3 && wordy >= 0.5;
  if (dated >= 0.5) return wordy >= 0.5 || titled >= 0.5 || coverage > 0.3;
  if (!isSide && Math.min(titled, declared, named, described) > 0.5 && coverage > 0.5) return true;
  if (isSide || items.length < 3 || wordy < 0.5 || coverage < 0.1) return false;
  // An article that rounds up links from other sites.
  if (titled < 0.5 && alike < 0.5 && (declaresArticle(page) || pathOf(first.marker).some(isDeclaredEntry)))
    return false;
  if (
    shareOf(
      items,
      ({ nodes, link }) => (!isListPage && OFFER_LINK.test(link)) || nodes.some((node) => PRICE.test(textOf(node))),
    ) > 0.5
  )
    return false;
  const hints = [titled, declared, named].filter((share) => share > 0.5).length + Number(isListPage);
  return (
    (hints >= 2 && alike >= 0.5 && wordy >= 0.6) ||
    (coverage > 0.5 && items.length >= (hints > 0 ? 5 : 12) && wordy >= 0.6)
  );
}

/** Whether the page is one article, so that a list in, under or beside it is references or further reading. */
function followsArticle(items: Item[], page: Page, regions: Map<Element, Region>): boolean {
  const listed = new Set<AnyNode>(items.flatMap(({ nodes }) => nodes));
  const outside = elementsIn(page.root.children, (element) => listed.has(element));
  const content = outside.filter((element) => regions.get(element) === "content");
  const marker = items[0]?.marker;
  const isInContent = marker !== undefined && regions.get(marker) === "content";
  const start = isInContent ? (marker.startIndex ?? 0) : Number.POSITIVE_INFINITY;
  const above = content.filter(({ startIndex }) => (startIndex ?? 0) < start);
  const prose = above.reduce((sum, element) => sum + proseLengthOf(element, listed), 0);

  if (prose > Math.max(4 * MAX_INTRODUCTION, 2 * textLengthOf(items))) return true;

  const hasDateline = above.some(
    (element) => lengthOf(element) < 100 && element.children.every((child) => !isTag(child)) && tellsTime(element),
  );
  const hasOwnTitle = above.some(
    (element) => element.name === "h1" && !elementsIn([element]).some(({ name }) => name === "a"),
  );
  if (hasOwnTitle && hasDateline && declaresArticle(page) && prose > 150 && items.length < 8) return true;
  if (hasOwnTitle && !isInContent && prose > MAX_INTRODUCTION) return true;
  return (
    prose > MAX_INTRODUCTION &&
    (!isInContent || items.length < 8 || prose > textLengthOf(items)) &&
    (declaresArticle(page) || (hasDateline && hasOwnTitle))
  );
}

/** The length of a paragraph, or of the text that stands directly in another element. 0 for a short line. */
function proseLengthOf(element: Element, listed: Set<AnyNode>): number {
  if (element.children.some((child) => listed.has(child))) return 0;
  const parts =
    element.name === "p"
      ? [element]
      : element.name === "div" || element.name === "td"
        ? element.children.filter(isText)
        : [];
  return parts.map(lengthOf).reduce((sum, length) => sum + (length > 60 ? length : 0), 0);
}

/** Only a hint, since some sites declare every page as an article. */
function declaresArticle({ jsonLd, elements }: Page): boolean {
  return (
    jsonLd.isArticle || elements.some(({ attribs }) => attribs.property === "og:type" && attribs.content === "article")
  );
}
