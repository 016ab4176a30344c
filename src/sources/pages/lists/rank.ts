import type { AnyNode, Element } from "domhandler";
import type { Page } from "../dom/document.ts";
import { pathOf, shareOf } from "../dom/elements.ts";
import { contentLengthOf, type Region } from "../dom/regions.ts";
import { isDate } from "../fields/dates.ts";
import { headingList } from "./heading-lists.ts";
import type { Item } from "./item.ts";
import { linkLists, withLeads } from "./link-lists.ts";
import { signalsOf, textLengthOf } from "./score.ts";
import { isListOfEntries } from "./verdict.ts";

const MAX_LISTS = 4;
/** How many of the best candidates are judged. The rest are the odds and ends that every page has. */
const MAX_JUDGED = 12;
/** A candidate is offered only when it has this share of the best score. */
const RIVAL_SHARE = 0.45;

/** The page's lists, the best first. No two have much in common. Empty when the page has no list of entries. */
export function rankLists(page: Page, regions: Map<Element, Region>): Item[][] {
  const elements = page.elements.filter((element) => regions.get(element) !== "navigation");
  const candidates = linkLists(elements, page, regions);
  const bar = (candidates[0]?.score ?? 0) * RIVAL_SHARE;
  const linked = candidates
    .slice(0, MAX_JUDGED)
    .filter(({ score }) => score >= bar)
    .map(({ items }) => withLeads(items, candidates, page))
    .filter((items) => isListOfEntries(items, page, regions));
  const sections = headingList(
    elements.filter((element) => regions.get(element) === "content"),
    page,
  );
  const ranked =
    sections &&
    textLengthOf(sections.items) > contentLengthOf(regions) * (sections.isVersioned ? 0.25 : 0.5) &&
    outranks(sections.items, sections.isVersioned, linked[0], page)
      ? [sections.items, ...linked]
      : linked;
  const lists: Item[][] = [];
  for (const items of ranked) {
    const isRival = lists.length === 0 || (items.length >= 3 && !lists.some((list) => overlaps(items, list)));
    if (isRival && lists.length < MAX_LISTS) lists.push(items);
  }
  return lists;
}

/** Whether headings are the page's entries, and not the dates or versions under which linked entries are grouped. */
function outranks(sections: Item[], isVersioned: boolean, linked: Item[] | undefined, page: Page): boolean {
  if (!linked || linked.length === 1) return true;
  const { titled, dated } = signalsOf(linked, page);
  if (isVersioned) return overlaps(linked, sections) || textLengthOf(sections) > textLengthOf(linked);
  const isGrouping = shareOf(sections, ({ title }) => isDate(title)) > 0.5 && linked.length >= sections.length;
  return titled < 0.5 && !(isGrouping && (dated > 0.5 || textLengthOf(linked) > textLengthOf(sections) / 2));
}

/** Whether many of the items are in the list already, or lie within its entries. */
function overlaps(items: Item[], list: Item[]): boolean {
  const links = new Set(list.map(({ link }) => link));
  const nodes = new Set<AnyNode>(list.flatMap((item) => item.nodes));
  return shareOf(items, ({ link, marker }) => links.has(link) || pathOf(marker).some((step) => nodes.has(step))) > 0.3;
}
