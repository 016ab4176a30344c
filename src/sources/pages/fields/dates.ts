import { type AnyNode, type Element, isTag } from "domhandler";
import { parseDate } from "../../parse/dates.ts";
import { wordsOf } from "../dom/class-names.ts";
import { isBlock, lengthOf, memoize, nodesIn, textOf } from "../dom/elements.ts";
import { hasRelativeTime } from "./volatile.ts";

/** A longer text is prose, and a date in it is not the entry's. */
const MAX_DATELINE = 100;
const YEAR = String.raw`(?:19|20)\d\d`;
const DAY = String.raw`\d\d?(?:st|nd|rd|th|er|\.)?`;
const NUMERIC_DATE = String.raw`${YEAR} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?[日일]?|\d\d?[-/.] ?\d\d?[-/.] ?${YEAR}|\d\d?/\d\d?/\d\d`;
const WORDED_DATE = String.raw`${DAY}[ -](?:de |of )?\p{L}{3,10}\.?,?[ -](?:de )?${YEAR}|\p{L}{3,10}\.? ${DAY},? ${YEAR}|${YEAR}[ -]\p{L}{3,9}[ -]\d\d?`;
const DATE = new RegExp(String.raw`(?<![\d.])(?:(${NUMERIC_DATE})|${WORDED_DATE})(?!\d)`, "gu");
const MONTH = String.raw`(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:[a-z]{0,5}(?:ary|ch|il|e|y|ust|ber|t))?\.?`;
const PARTIAL_DATE = new RegExp(
  String.raw`^(?:${MONTH},? (?:${DAY}|${YEAR}|'\d\d)|${DAY} ${MONTH}|\d\d[-/]\d\d|${YEAR}[-/年]\d\d?月?)$`,
  "i",
);
/** A forum's latest reply and an article's last change move, and are not the date of publication. */
const LATER_DATE = /\b(?:last ?(?:post|poster|reply)|latest reply|activity|modified|updated)\b/;
const DATE_CLASS = /date\b|\b(?:time|timestamp|published|pubdate)\b/;

/** The first whole date in a text, as it is written there. */
export function dateIn(text: string): string | null {
  for (const [written, numeric] of text.matchAll(DATE)) if (numeric || parseDate(written)) return written;
  return null;
}

/** Whether a text is a date, perhaps without its day or year, and little else. */
export function isDate(text: string): boolean {
  if (text.length > 50) return false;
  const date = dateIn(text);
  if (!date) return PARTIAL_DATE.test(text);
  return /^\P{L}*(?:(?:(?:posted|published)(?: on)?|on|\p{L}+day|\p{L}{2,10}(?=,))\P{L}*)?(?:at\P{L}*)?(?:[ap]m)?$/iu.test(
    text.replace(date, ""),
  );
}

/** When an entry was published: by its markup, else by a dateline, else by its link. A relative time is no date. */
export function publishedOf(nodes: AnyNode[], link: string, title: string): number | null {
  const own = nodesIn(nodes, (element) => !nodes.includes(element) && isLaterDate(element));
  for (const node of own) {
    const declared = isTag(node) && declaredDate(node);
    if (declared) return declared;
  }
  for (const node of own) {
    if (lengthOf(node) > MAX_DATELINE + title.length) continue;
    if (isTag(node) && node.children.some(isBlock)) continue;
    // A date within the title is what the entry is about.
    const dateline = datelineOf(node).replace(title, "");
    const written = dateline.length <= MAX_DATELINE && parseDate(dateIn(dateline));
    if (written) return written;
  }
  return parseDate(/\/((?:19|20)\d\d[-/]\d\d[-/]\d\d)\b/.exec(link)?.[1]);
}

/** A calendar leaf has its day, month and year in elements of their own, with no space between them. */
function datelineOf(node: AnyNode): string {
  const text = textOf(node);
  return isTag(node) && text.length < 20 && node.children.every(isTag) ? node.children.map(textOf).join(" ") : text;
}

function isLaterDate(element: Element): boolean {
  return LATER_DATE.test(wordsOf(element)) && !/published/.test(wordsOf(element));
}

function declaredDate(element: Element): number | null {
  const { datetime, content, title } = element.attribs;
  if (element.name !== "time" && !datetime && !DATE_CLASS.test(wordsOf(element))) return null;
  return parseDate(datetime ?? content) ?? parseDate(dateIn(title ?? ""));
}

/** Whether a node tells a time in any form, also one that cannot be read. Lists of news do, and menus do not. */
export const tellsTime: (node: AnyNode) => boolean = memoize((node: AnyNode): boolean => {
  if (isTag(node) && (node.name === "time" || DATE_CLASS.test(wordsOf(node)) || node.children.some(tellsTime)))
    return true;
  if (lengthOf(node) > MAX_DATELINE || lengthOf(node) < 2) return false;
  const text = datelineOf(node);
  return dateIn(text) !== null || PARTIAL_DATE.test(text) || (/\d/.test(text) && hasRelativeTime(text));
});
