import { type AnyNode, type Element, isTag, isText } from "domhandler";
import { groupBy } from "../../../group-by.ts";
import { oneLine } from "../../../text/characters.ts";

const BLOCK =
  /^(?:address|article|aside|blockquote|br|center|d[dlt]|details|div|fig\w+|footer|h[1-6r]|header|li|main|nav|[ou]l|p|pre|section|summary|table|tbody|t[dhr])$/;

export const isBlock = (node: AnyNode): boolean => isTag(node) && BLOCK.test(node.name);
export const isHeading = (node: AnyNode): boolean => isTag(node) && /^h[1-6]$/.test(node.name);

/** Remembers the result for each node. The tree must not change after the first call. */
export function memoize<Node extends AnyNode, Result>(compute: (node: Node) => Result): (node: Node) => Result {
  const results = new WeakMap<Node, Result>();
  return (node) => {
    if (!results.has(node)) results.set(node, compute(node));
    return results.get(node) as Result;
  };
}

export function parentOf(node: AnyNode): Element | null {
  return node.parent && isTag(node.parent) ? node.parent : null;
}

/** The element, then its ancestors from the nearest to the root. */
export function pathOf(element: Element): Element[] {
  const path: Element[] = [];
  for (let step: Element | null = element; step; step = parentOf(step)) path.push(step);
  return path;
}

/** The nodes and their descendants in document order, without the elements that `skip` names and all inside those. */
export function nodesIn(nodes: AnyNode[], skip?: (element: Element) => boolean, found: AnyNode[] = []): AnyNode[] {
  for (const node of nodes) {
    if (isTag(node) && skip?.(node)) continue;
    found.push(node);
    if (isTag(node)) nodesIn(node.children, skip, found);
  }
  return found;
}

export function elementsIn(nodes: AnyNode[], skip?: (element: Element) => boolean): Element[] {
  return nodesIn(nodes, skip).filter(isTag);
}

/** The text of the nodes on one line, with a space around each block. */
export function joinText(nodes: AnyNode[], skip?: (element: Element) => boolean): string {
  const raw = (node: AnyNode): string => {
    if (isText(node)) return node.data;
    if (!isTag(node) || skip?.(node)) return "";
    const text = node.children.map(raw).join("");
    return isBlock(node) ? ` ${text} ` : text;
  };
  return oneLine(nodes.map(raw).join(""));
}

export const textOf = memoize((node: AnyNode): string => joinText([node]));

/** The number of characters in a node, without white space. */
export const lengthOf: (node: AnyNode) => number = memoize((node: AnyNode): number => {
  if (isText(node)) return node.data.replace(/\s+/g, "").length;
  return isTag(node) ? node.children.reduce((sum, child) => sum + lengthOf(child), 0) : 0;
});

/** Whether `inner` is `outer` or lies inside it. */
export function contains(outer: AnyNode, inner: Element): boolean {
  return pathOf(inner).some((step) => step === outer);
}

/** An element's number among its siblings of the same tag, as in `:nth-of-type()`. 0 when there are many siblings. */
export function placeOf(element: Element): number {
  const siblings = element.parent?.children ?? [];
  return siblings.length > 24
    ? 0
    : siblings.filter((one) => isTag(one) && one.name === element.name).indexOf(element) + 1;
}

/** The share of the items for which `holds` is true, from 0 to 1. */
export function shareOf<Item>(items: Item[], holds: (item: Item) => unknown): number {
  return items.filter(holds).length / (items.length || 1);
}

export function groupsOf<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  return [...groupBy(items, keyOf).values()];
}

/** The first item of each key. */
export function uniqueBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return groupsOf(items, keyOf).flatMap((group) => group.slice(0, 1));
}
