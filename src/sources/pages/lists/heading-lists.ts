// Lists whose entries have no page of their own, such as changelogs: each entry is a heading and the text below it.
import { type AnyNode, type Element, isTag } from "domhandler";
import type { Page } from "../dom/document.ts";
import {
  elementsIn,
  groupsOf,
  isHeading,
  lengthOf,
  parentOf,
  pathOf,
  shareOf,
  textOf,
  uniqueBy,
} from "../dom/elements.ts";
import { dateIn, isDate, tellsTime } from "../fields/dates.ts";
import { titleText } from "../fields/titles.ts";
import type { Item } from "./item.ts";
import { linksAmong } from "./link-items.ts";

const VERSION =
  /(?<![\d.$€£])\d+(?:\.\d+)+(?:[-.]?(?:alpha|beta|rc|pre|dev|post|[ab](?=\d))[-.]?\d*|[a-z]\b|-\d+\b)?|(?<=^(?:version |release |build |v))\d+\b/i;
const RELEASE_LINE = /^(?:[\p{L}-]+ ){0,2}\[?v?\d+\.\d/iu;
const UNRELEASED = /\b(?:unreleased|upcoming|in development|development version|not yet released|tbd|tba)\b/i;
/** A mark that passes from one release to the next. */
const LATEST = / ?[([](?:latest|current|newest)[^)\]]*[)\]]/i;

export interface HeadingList {
  items: Item[];
  /** Whether the headings name versions. Otherwise they have dates. */
  isVersioned: boolean;
}

const headingText = (heading: Element): string => titleText(heading, { keepDates: true }).replace(LATEST, "");
const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** The version in a heading, with the words before it: `libfoo 1.2.0` of `libfoo 1.2.0 (3 May 2024)`. */
function releaseOf(text: string): { product: string; version: string } | null {
  const undated = text.replace(dateIn(text) ?? "", "");
  const match = VERSION.exec(undated.trim() ? undated : "");
  if (!match || match.index > 40) return null;
  const product = lettersOf(undated.slice(0, match.index).replace(/\b(?:v|version|release)\b/gi, ""));
  return { product, version: match[0].toLowerCase() };
}

/** The longest run of headings among the elements that name releases or are dated. */
export function headingList(elements: Element[], page: Page): HeadingList | null {
  const headings = elements.filter(isHeading);
  const levels = groupsOf(headings, ({ name }) => name).filter(
    (level) => shareOf(level, (heading) => isLinked(heading, page)) < 0.5,
  );
  const longest = (groups: Element[][]): Element[] | undefined =>
    groups
      .map(releasesOf)
      .filter((group) => group.length > 0)
      .sort((a, b) => b.length - a.length)[0];
  const releases = longest(levels);
  if (releases) {
    // Some generators give major, minor and patch releases headings of different levels.
    const formOf = (heading: Element): string => {
      const release = releaseOf(headingText(heading));
      return release ? `${release.product} ${release.version.split(".").length}` : "";
    };
    const [own, forms] = [new Set(releases), new Set(releases.map(formOf))];
    const isBeside = (heading: Element): boolean =>
      heading.parent === releases[0]?.parent && forms.has(formOf(heading));
    return {
      items: itemsOfHeadings(
        headings.filter((one) => own.has(one) || isBeside(one)),
        page,
      ),
      isVersioned: true,
    };
  }
  const lines = longest(
    groupsOf(
      elements.filter((one) => servesAsHeading(one) && !isLinked(one, page)),
      ({ name }) => name,
    ),
  );
  if (lines && shareOf(lines, (line) => RELEASE_LINE.test(textOf(line))) > 0.8)
    return { items: itemsOfHeadings(lines, page), isVersioned: true };
  for (const level of levels.toSorted((a, b) => b.length - a.length)) {
    const items = itemsOfHeadings(level, page);
    const dated = items.filter(isDated);
    if (dated.length >= 2 && dated.length >= 0.7 * items.length) return { items: dated, isVersioned: false };
  }
  return null;
}

/** Older changelogs head each release with a term of a definition list, or with a line that opens in bold. */
function servesAsHeading(element: Element): boolean {
  if (lengthOf(element) > 80) return false;
  if (element.name === "dt" || element.name === "summary") return true;
  const first = element.children.find((child) => lengthOf(child) > 0);
  return (
    element.name === "p" &&
    first !== undefined &&
    isTag(first) &&
    /^(?:b|strong)$/.test(first.name) &&
    VERSION.test(textOf(first))
  );
}

/** A heading that links to a page of its own is an entry of a list of links. */
function isLinked(heading: Element, page: Page): boolean {
  const links = linksAmong([...pathOf(heading), ...elementsIn(heading.children)], page);
  return links.some(({ anchor }) => lengthOf(anchor) * 1.2 >= lengthOf(heading));
}

function releasesOf(level: Element[]): Element[] {
  const releases = level.filter((heading) => releaseOf(headingText(heading)));
  // Headings such as "Bug fixes" may have the same level as the releases, and outnumber them.
  const plain = releases.filter((heading) => RELEASE_LINE.test(headingText(heading)));
  if (releases.length < 2 || (releases.length < level.length / 2 && plain.length < 3)) return [];
  // The sections of a manual are numbered too, but count up and have no dates.
  const texts = releases.map(headingText);
  const countsUp = (texts[0] ?? "").localeCompare(texts.at(-1) ?? "", "en", { numeric: true }) < 0;
  return countsUp && shareOf(texts, (text) => /^[\d.]+ +\p{L}/u.test(text) && !dateIn(text)) > 0.5 ? [] : releases;
}

function isDated({ title, nodes, marker }: Item): boolean {
  // A bare year groups entries, and is none itself.
  if (/^\d{4}\P{L}?$/u.test(title)) return false;
  if (dateIn(title) || isDate(title) || tellsTime(marker)) return true;
  const opening = nodes.filter((node) => lengthOf(node) > 0).slice(0, 3);
  return opening.some((node) => lengthOf(node) < 150 && tellsTime(node));
}

/** Makes an item of each heading and its section. Its id comes from its text, since anchors such as `#id3` shift. */
export function itemsOfHeadings(headings: Element[], page: Page): Item[] {
  const counts = new Map<AnyNode, number>();
  for (const step of headings.flatMap(pathOf)) counts.set(step, (counts.get(step) ?? 0) + 1);
  const items = headings.flatMap((heading): Item[] => {
    const title = headingText(heading);
    if (!lettersOf(title) || UNRELEASED.test(title)) return [];
    const nodes = sectionOf(heading, counts);
    if (elementsIn(nodes).some((line) => line.name === "p" && lengthOf(line) < 25 && UNRELEASED.test(textOf(line))))
      return [];
    const release = releaseOf(title);
    const id = `heading:${release ? `${release.product}:${release.version}` : lettersOf(title)}`;
    const anchor = anchorOf(heading, title);
    const link = anchor ? new URL(`#${anchor}`, page.url).href : page.url;
    return [{ marker: heading, titleElement: heading, nodes, id, title, link }];
  });
  // Of several headings about one version, the lowest on the page is the oldest, and keeps the id that it had alone.
  const oldest = new Map(items.map((item) => [item.id, item]));
  const told = items.map((item) =>
    oldest.get(item.id) === item ? item : { ...item, id: `heading:${lettersOf(item.title)}` },
  );
  return uniqueBy(told, ({ id }) => id);
}

/** `counts` has, for each element, how many of the list's headings it holds. */
function sectionOf(heading: Element, counts: Map<AnyNode, number>): AnyNode[] {
  const own = counts.size > pathOf(heading).length ? pathOf(heading).filter((step) => counts.get(step) === 1) : [];
  const box = own.at(-1) ?? heading;
  const nodes: AnyNode[] = [box];
  if (lengthOf(box) > lengthOf(heading) + 30 || /^(?:section|article|li)$/.test(box.name)) return nodes;
  const ends = (node: AnyNode): boolean =>
    counts.has(node) ||
    (isTag(node) &&
      (/^(?:footer|nav|aside)$/.test(node.name) ||
        (isHeading(node) && (!isHeading(heading) || node.name <= heading.name))));
  for (let node = box.next; node && !ends(node); node = node.next) nodes.push(node);
  return nodes;
}

/** The heading's anchor, if that is made from its text. A numbered one passes to another heading when one is added. */
function anchorOf(heading: Element, title: string): string | undefined {
  const names = [heading, ...elementsIn(heading.children), parentOf(heading)].flatMap(
    (element) => element?.attribs.id ?? element?.attribs.name ?? [],
  );
  return names.find((name) => {
    const letters = lettersOf(name.replace(/^(?:user-content-|version|release|v(?=\d))/i, ""));
    return letters.length > 1 && lettersOf(title).includes(letters);
  });
}
