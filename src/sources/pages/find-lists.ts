import type { Element } from "domhandler";
import { truncate } from "../../text/truncate.ts";
import { MAX_SELECTOR } from "../../text/url/page-url.ts";
import { type Page, parsePage } from "./dom/document.ts";
import { contains, elementsIn, isHeading, shareOf, textOf } from "./dom/elements.ts";
import { JSON_LD_SELECTOR } from "./dom/json-ld.ts";
import { type Region, regionsOf } from "./dom/regions.ts";
import { select, selectorOf } from "./dom/selectors.ts";
import { entryOfDeclared, entryOfItem } from "./fields/entries.ts";
import { headingList, itemsOfHeadings } from "./lists/heading-lists.ts";
import type { Item } from "./lists/item.ts";
import { itemsOfLinks, linksAmong } from "./lists/link-items.ts";
import { linkLists, withLeads } from "./lists/link-lists.ts";
import { rankLists } from "./lists/rank.ts";
import type { NoListReason, PageInput, PageList, PageReading } from "./reading.ts";

const MAX_ENTRIES = 1000;

type Regions = Map<Element, Region>;

/** Finds the lists on a page. It takes time in proportion to the page, so callers use `readPage`. */
export function findLists(input: PageInput): PageReading {
  const page = parsePage(input);
  if (!page) return { kind: "no-list", reason: "too-large" };
  const selector = input.selector?.trim();
  const found = selector ? selectedLists(selector, page) : ownLists(page);
  return typeof found === "string"
    ? { kind: "no-list", reason: found }
    : { kind: "lists", title: page.title, lists: found };
}

function ownLists(page: Page): PageList[] | NoListReason {
  const regions = regionsOf(page);
  const lists = rankLists(page, regions).flatMap((items) => {
    const [markers, links] = [new Set(items.map(({ marker }) => marker)), new Set(items.map(({ link }) => link))];
    const selector = selectorOf([...markers], page, (matches) => {
      const others = outsideNavigation(matches, regions).filter((match) => !markers.has(match));
      const repeats = linksAmong(others, page);

      if (items[0]?.marker.name !== "a")
        return itemsOfMatches(matches, page, regions).filter(({ marker }) => !markers.has(marker)).length;
      // A second link to an entry counts a little, since it could lend the entry another title.
      return repeats.reduce((sum, { url }) => sum + (links.has(url) ? 0.01 : 1), 0);
    });
    // The list is read through its selector, as it will be at every later check.
    return listOf(itemsOfMatches(select(selector, page), page, regions), selector, page);
  });
  if (lists.length > 0) return lists;
  if (page.jsonLd.entries.size >= 3) return declaredList(page);
  return page.isScripted ? "scripted" : "none";
}

function selectedLists(selector: string, page: Page): PageList[] | NoListReason {
  if (selector === JSON_LD_SELECTOR)
    return page.jsonLd.entries.size > 0 ? declaredList(page) : "selector-matches-nothing";
  if (selector.length > MAX_SELECTOR) return "bad-selector";
  let matches: Element[];
  try {
    matches = select(selector, page);
  } catch {
    return "bad-selector";
  }
  if (matches.length === 0) return page.isScripted ? "scripted" : "selector-matches-nothing";
  const lists = listOf(itemsOfMatches(matches, page, regionsOf(page)), selector, page);
  return lists.length > 0 ? lists : "none";
}

/** Matched links and headings are the entries. Any other match is a part of the page in which to look for them. */
function itemsOfMatches(all: Element[], page: Page, regions: Regions): Item[] {
  const matches = outsideNavigation(all, regions);
  if (matches.every(({ name }) => name === "a")) return itemsOfLinks(linksAmong(matches, page), page);
  const matched = new Set(matches);
  const within = matches.flatMap((match) => [match, ...elementsIn(match.children, (inner) => matched.has(inner))]);
  const elements = outsideNavigation(
    within.sort((a, b) => (a.startIndex ?? 0) - (b.startIndex ?? 0)),
    regions,
  );
  const sections = headingList(elements, page);
  if (sections?.isVersioned) return sections.items;
  const candidates = linkLists(elements, page, regions);
  const linked = candidates[0] ? withLeads(candidates[0].items, candidates, page) : [];
  if (matches.every(isHeading))
    return linked.length * 2 > matches.length ? linked : (sections?.items ?? itemsOfHeadings(matches, page));
  const hasHeadlines =
    shareOf(linked, ({ titleElement }) => isHeading(titleElement.parent ?? titleElement) || isHeading(titleElement)) >
    0.5;
  if (sections && !hasHeadlines) return sections.items;
  return linked.length > 0 ? linked : itemsOfHeadings(elements.filter(isHeading), page);
}

/** A selector that matches only in a menu or a footer is taken at its word. */
function outsideNavigation(elements: Element[], regions: Regions): Element[] {
  const outside = elements.filter((element) => regions.get(element) !== "navigation");
  return outside.length > 0 ? outside : elements;
}

function listOf(items: Item[], selector: string, page: Page): PageList[] {
  const [first] = items;
  if (!first) return [];
  const isAbove = (element: Element): boolean =>
    (element.startIndex ?? 0) < (first.marker.startIndex ?? 0) && !first.nodes.some((node) => contains(node, element));
  const heading = page.elements.findLast((element) => isHeading(element) && isAbove(element));
  const label = truncate((heading && textOf(heading).replace(/ ?[¶#]$/, "")) || first.title, 80);
  return [{ label, selector, entries: items.slice(0, MAX_ENTRIES).map((item) => entryOfItem(item, page)) }];
}

function declaredList(page: Page): PageList[] {
  const entries = [...page.jsonLd.entries.values()].slice(0, MAX_ENTRIES).map((one) => entryOfDeclared(one, page));
  return [{ label: truncate(page.title ?? entries[0]?.title ?? "", 80), selector: JSON_LD_SELECTOR, entries }];
}
