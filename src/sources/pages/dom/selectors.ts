import { selectAll } from "css-select";
import type { AnyNode, Element } from "domhandler";
import { MAX_SELECTOR } from "../../../text/url/page-url.ts";
import { isStableName, stableClassesOf } from "./class-names.ts";
import type { Page } from "./document.ts";
import { groupsOf, pathOf, placeOf } from "./elements.ts";

/** How many of the ancestors that the markers share are tried as the start of a selector. */
const MAX_ANCESTORS = 10;
const MAX_STEPS = 4;

export function select(selector: string, page: Page): Element[] {
  return selectAll<AnyNode, Element>(selector, page.root);
}

/**
 * A short selector for a list's markers. `strays` counts the matches that would add an entry to the list, and the
 * selector with the fewest wins. Markers in several layouts, as with a lead story, get one selector each.
 */
export function selectorOf(markers: Element[], page: Page, strays: (matches: Element[]) => number): string {
  const best = (group: Element[]): { selector: string; count: number } => {
    let found = { selector: "", count: Number.POSITIVE_INFINITY };
    for (const selector of selectorsFor(group)) {
      const count = strays(select(selector, page));
      if (count < found.count) found = { selector, count };
      if (count === 0) break;
    }
    return found;
  };
  const layouts = groupsOf(markers, (marker) =>
    pathOf(marker)
      .map(({ name }) => name)
      .join(),
  );
  const isUniform =
    groupsOf(markers, (marker) =>
      pathOf(marker)
        .slice(0, 2)
        .map(({ name }) => name)
        .join(),
    ).length === 1;
  const whole = isUniform ? best(markers) : null;
  if (whole && ((whole.count === 0 && /[.#]/.test(whole.selector)) || layouts.length === 1)) return whole.selector;
  return unionOf(layouts.map((layout) => ({ selector: best(layout).selector, markers: layout.length })));
}

/** Joins the layouts' selectors. Those with the fewest markers are left out until the result fits `MAX_SELECTOR`. */
function unionOf(layouts: { selector: string; markers: number }[]): string {
  const markersBySelector = new Map<string, number>();
  for (const { selector, markers } of layouts)
    if (selector) markersBySelector.set(selector, (markersBySelector.get(selector) ?? 0) + markers);
  const union = (): string => [...markersBySelector.keys()].join(", ");
  for (const [selector] of [...markersBySelector].reverse().sort(([, a], [, b]) => a - b)) {
    if (union().length <= MAX_SELECTOR) break;
    markersBySelector.delete(selector);
  }
  return union();
}

/** Selectors that match all the markers, the shortest first. */
function selectorsFor(markers: Element[]): string[] {
  const paths = markers.map(pathOf);
  const levels: string[][] = [];
  for (const [height, { name, attribs }] of (paths[0] ?? []).entries()) {
    const peers = paths.map((path) => path[height]);
    if (!peers.every((peer): peer is Element => peer?.name === name)) break;
    const isNameable = name !== "body" && name !== "html";
    const classes = peers.map(stableClassesOf).reduce((shared, own) => shared.filter((one) => own.includes(one)));
    const hasId = height > 0 && isStableName(attribs.id ?? "") && peers.every((peer) => peer.attribs.id === attribs.id);
    const tag = /^[a-z][a-z\d-]*$/.test(name) ? name : "*";
    const names = [
      ...(hasId && markers.length > 1 ? [`#${attribs.id}`] : []),
      ...classes.slice(0, 2).map((one) => `${tag}.${one}`),
    ];
    const [column, ...otherColumns] = new Set(name === "td" ? peers.map(placeOf) : []);
    levels.push([
      ...(isNameable ? names : []),
      column && otherColumns.length === 0 ? `td:nth-of-type(${column})` : tag,
    ]);
  }
  const steps = levels.map(([first = "*"]) => first);
  const chain = (length: number): string => steps.slice(0, length).reverse().join(" > ");
  const isNamed = (step: string): boolean => /[.#]|^(?:main|article)$/.test(step);
  // Up to the nearest name, every step is spelt out, so that a link within a later entry's text does not match.
  const toName = steps.findIndex(isNamed) + 1 || steps.length;
  const length = Math.min(toName, MAX_STEPS);
  const starts = levels
    .slice(length, length + MAX_ANCESTORS)
    .flat()
    .filter(isNamed);
  const selectors = [
    ...(toName === length ? [chain(length)] : []),
    ...starts.map((start) => `${start} ${chain(length)}`),
    ...steps.map((_, index) => chain(index + 1)).slice(length - 1),
  ];
  const [place, ...otherPlaces] = new Set(markers.map(placeOf));
  const placed = place && otherPlaces.length === 0 ? selectors.map((one) => `${one}:nth-of-type(${place})`) : [];
  return [...selectors, ...placed].filter(({ length }) => length <= MAX_SELECTOR);
}
