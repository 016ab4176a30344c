import { type AnyNode, type Element, isText } from "domhandler";
import { wordsOf } from "./class-names.ts";
import type { Page } from "./document.ts";
import { elementsIn, isHeading, lengthOf, parentOf, pathOf, textOf } from "./elements.ts";

/** `navigation` holds no entries. A `side` box may, but they count for less than those of the `content`. */
export type Region = "content" | "side" | "navigation";

const NAVIGATION =
  /\b(?:nav|navbar|navigation|\w*menu|footer|contentinfo|breadcrumbs?|pagination|pager|paging|tag ?cloud|related\w*|recommend\w*|similar|read next|toc|share|sharing|social|blogroll|dropdown|cookies?|comments? (?:list|area))\b/;
const SIDE =
  /\b(?:side ?bar\w*|aside|complementary|widget|secondary|popular|trending|ticker|breaking|carousel|\w*slider|masthead)\b/;
/** Page builders call every part of a page a widget. */
const PAGE_BUILDER = /\b(?:elementor|widget blog)\b/;
const RELATED_HEADING =
  /^(?:related|similar|recommended|see also|read (?:next|also)|further reading|you (?:may|might)|most (?:read|popular|viewed)|popular|recent comments|tags$|categories$|ähnliche|mehr zum thema|lire aussi|à lire|相关|関連)/i;

/** Tells for each element of the page which region it is in. */
export function regionsOf(page: Page): Map<Element, Region> {
  const regions = new Map<Element, Region>();
  for (const element of page.elements) {
    const parent = parentOf(element);
    const outer = (parent && regions.get(parent)) ?? "content";
    const isMain = element.name === "main" || element.attribs.role === "main";
    regions.set(element, isMain ? "content" : outer === "navigation" ? outer : (ownRegion(element, page) ?? outer));
  }
  return regions;
}

function ownRegion(element: Element, page: Page): Region | null {
  const { name } = element;
  if (name === "nav" || name === "footer") return "navigation";
  // A wrapper around most of the page may be named after the sidebar or the menu that it makes room for.
  if (/^(?:html|body|a)$/.test(name) || lengthOf(element) > page.length * 0.6) return null;
  const words = wordsOf(element);
  if (NAVIGATION.test(words) || opensWithRelatedHeading(element)) return "navigation";
  if (name === "aside" || (SIDE.test(words) && !PAGE_BUILDER.test(words))) return "side";
  const isPageHeader =
    name === "header" &&
    pathOf(element).length <= 4 &&
    /^(?:body|div)$/.test(parentOf(element)?.name ?? "") &&
    element === page.elements.find((one) => one.name === name);
  return isPageHeader ? "side" : null;
}

function opensWithRelatedHeading(element: Element): boolean {
  const first = element.children.find((child) => lengthOf(child) > 0);
  if (!first || !isHeading(first) || lengthOf(first) > 24 || !RELATED_HEADING.test(textOf(first))) return false;
  // An entry's own title may begin with such a word. That title is a link, or has at most one link below it.
  const linksIn = (box: AnyNode): number => elementsIn([box]).filter(({ name }) => name === "a").length;
  return linksIn(first) === 0 && linksIn(element) > 1;
}

/** The number of characters in the `content` region, at least 1. */
export function contentLengthOf(regions: Map<Element, Region>): number {
  let length = 1;
  for (const [element, region] of regions)
    if (region === "content") for (const child of element.children) length += isText(child) ? lengthOf(child) : 0;
  return length;
}
