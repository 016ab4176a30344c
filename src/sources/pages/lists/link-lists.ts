import type { Element } from "domhandler";
import { stableClassesOf } from "../dom/class-names.ts";
import type { Page } from "../dom/document.ts";
import { groupsOf, isHeading, pathOf, placeOf, shareOf, uniqueBy } from "../dom/elements.ts";
import type { Region } from "../dom/regions.ts";
import { tellsTime } from "../fields/dates.ts";
import { shapeOf } from "../fields/links.ts";
import { isTitleLink } from "../fields/titles.ts";
import type { Candidate, Item } from "./item.ts";
import { itemsOfLinks, type Link, linksAmong } from "./link-items.ts";
import { scoreOf } from "./score.ts";

const MAX_LEADS = 4;

/** A table's cell is known by its column, and any other element by its first class. */
const stepOf = (element: Element): string =>
  `${element.name}.${element.name === "td" ? placeOf(element) : (stableClassesOf(element)[0] ?? "")}`;
const tagsOf = (path: Element[]): string => path.map(({ name }) => name).join(" ");

/** The ways in which links can have the same role. Each suits other pages, so the groups of all of them compete. */
const ROLES: ((path: Element[]) => string)[] = [
  // The same tags and classes, all the way from the root.
  (path) => path.map(stepOf).join(" "),
  // The same tags, where the classes around the link vary from entry to entry.
  (path) => `${path.slice(0, 2).map(stepOf).join(" ")} ${tagsOf(path)}`,
  // The same place among several links side by side, as in "title [pdf] [comments]".
  (path) => `${path[0] && placeOf(path[0])} ${path.map(stepOf).join(" ")}`,
  // The same named title, wherever it stands.
  (path) => {
    const near = path.slice(0, 2);
    const isNamed = near.some((step) => stableClassesOf(step).length > 0) && near[0] && isTitleLink(near[0]);
    return isNamed ? near.map(stepOf).join(" ") : tagsOf(path);
  },
];

/** The lists of links among the elements, the likeliest first. */
export function linkLists(elements: Element[], page: Page, regions: Map<Element, Region>): Candidate[] {
  const links = linksAmong(elements, page);
  const groups = ROLES.flatMap((roleOf) =>
    groupsOf(links, ({ anchor }) => `${regions.get(anchor)} ${roleOf(pathOf(anchor))}`),
  );
  return uniqueBy(groups, (group) => group.map(({ anchor }) => anchor.startIndex).join())
    .map((group) => {
      const items = itemsOfLinks(group, page);
      return { items, score: scoreOf(items, group.length, page, regions) };
    })
    .filter(({ items }) => items.length > 0)
    .sort((a, b) => b.score - a.score);
}

/** Adds the lead stories: the newest few entries, which many pages set above their list in another layout. */
export function withLeads(items: Item[], others: Candidate[], page: Page): Item[] {
  const start = items[0]?.marker.startIndex ?? 0;
  const known = new Set(items.map(({ link }) => link));
  const shapes = new Set(items.map(({ link }) => shapeOf(link)));
  const isDated = (item: Item): boolean => item.nodes.some(tellsTime);
  const needsDate = shareOf(items, isDated) > 0.5;
  const isLead = (item: Item): boolean =>
    (item.marker.startIndex ?? 0) < start &&
    shapes.has(shapeOf(item.link)) &&
    isTitleLink(item.marker) &&
    (needsDate
      ? isDated(item)
      : pathOf(item.titleElement).slice(0, 2).some(isHeading) && /[-_].*[-_]|\d/.test(new URL(item.link).pathname));
  const leads = others
    .filter((other) => other.items.length <= MAX_LEADS && other.items.every(isLead))
    .flatMap((other) => other.items)
    .filter(({ link }) => !known.has(link))
    .sort((a, b) => (a.marker.startIndex ?? 0) - (b.marker.startIndex ?? 0));
  if (leads.length === 0) return items;
  return itemsOfLinks(
    [...leads, ...items].map(({ marker, link }): Link => ({ anchor: marker, url: link })),
    page,
  );
}
