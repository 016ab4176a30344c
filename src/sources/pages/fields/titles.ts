import { type AnyNode, type Element, isTag } from "domhandler";
import { wordsOf } from "../dom/class-names.ts";
import { contains, elementsIn, isBlock, isHeading, joinText, lengthOf, pathOf, textOf } from "../dom/elements.ts";
import { dateIn, isDate } from "./dates.ts";
import { isVolatile, withoutVolatile } from "./volatile.ts";

const TITLE_CLASS = /(?<!sub ?|job )title\b|\b(?:headline|heading|subject|p name)\b/;
/** Parts of a title's element that are not the title. */
const ORNAMENT = /\b(?:badge|count|counter|descriptor|headerlink|hash link|icons?|date|time|timeago|unread|meta)\b/;
const MAX_TITLE = 300;

/** Whether the page marks an element as a title, by its tag or its name. */
export function isTitle(element: Element): boolean {
  return (
    (isHeading(element) || TITLE_CLASS.test(wordsOf(element))) && lengthOf(element) > 0 && lengthOf(element) < MAX_TITLE
  );
}

/** Whether a link is, lies in, or holds an element that is marked as a title. */
export function isTitleLink(anchor: Element): boolean {
  if (lengthOf(anchor) === 0) return false;
  const around = pathOf(anchor).slice(0, 3).find(isTitle);
  // A title may have a small link beside it, such as to its category.
  return around ? lengthOf(anchor) * 3 >= lengthOf(around) : elementsIn(anchor.children).some(isTitle);
}

/** The first title among the nodes. Headings go before named elements, and a date is no title. */
export function findTitle(nodes: AnyNode[]): Element | undefined {
  const titles = elementsIn(nodes).filter(
    (element) => isTitle(element) && !isDate(textOf(element)) && !/^\d+$/.test(textOf(element)),
  );
  const headings = titles.filter(isHeading).sort((a, b) => a.name.localeCompare(b.name));
  return headings[0] ?? titles.find((outer) => !titles.some((inner) => inner !== outer && contains(outer, inner)));
}

/** The element that shows a link's title. A link may wrap a whole card, with its date, label and summary. */
export function titleWithin(anchor: Element): Element {
  const marked = findTitle(anchor.children);
  if (marked) return marked;
  const parts = anchor.children.filter((child) => lengthOf(child) > 0);
  if (!parts.every(isTag) || (parts.length > 1 && !parts.some(isBlock) && lengthOf(anchor) < 100)) return anchor;
  const worded = parts.filter((part) => !isDate(textOf(part)) && !isVolatile(textOf(part)));
  const best = worded.map(titleWithin).find((part) => wordCount(textOf(part)) >= 3) ?? worded[0];
  return best ? titleWithin(best) : anchor;
}

/** A title without the times, counters and badges that share its element. */
export function titleText(element: Element, options: { keepDates?: boolean } = {}): string {
  const isOrnament = (part: Element): boolean => {
    if (lengthOf(part) === lengthOf(element)) return false;
    const text = textOf(part);
    if (isDate(text)) return !options.keepDates;
    if (part.name === "time" || isVolatile(text) || ORNAMENT.test(wordsOf(part))) return true;
    return /^(?:[([]\d+[)\]]|new!?|latest|[#¶§🔗])$/iu.test(text);
  };
  const text = joinText(element.children, isOrnament).replace(/\u200b|\(\s*\)/g, "");
  const title = withoutVolatile(text).replace(/^[\s»›·•|–—-]+|[\s¶·•|–—-]+$/g, "");
  return options.keepDates ? title : withoutLeadingDate(title);
}

/** `2024-03-21: Title` gives the title. An entry that has only a date and a count, as on a photo blog, keeps the date. */
function withoutLeadingDate(title: string): string {
  const date = dateIn(title);
  const rest = date && /^[[(]?(?:[\])] ?| ?[:/·|–—-] )(.+)/.exec(title.replace(date, ""))?.[1];
  if (!date || !rest || title.indexOf(date) > 1) return title;
  return /^[\d,.]+ \p{L}+$/u.test(rest) ? date : rest;
}

/** Scripts without spaces count two characters as a word. */
export function wordCount(text: string): number {
  return text.match(/[\u0e00-\u0e7f\u3040-\u9fff]{1,2}|[^\s\u0e00-\u0e7f\u3040-\u9fff]+/g)?.length ?? 0;
}
