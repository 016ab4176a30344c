import type { AnyNode, Element } from "domhandler";

/** The part of a page that becomes one entry. */
export interface Item {
  /** The link or the heading that a list's selector matches. */
  marker: Element;
  /** The element that shows the title. */
  titleElement: Element;
  /** All that belongs to the entry: one element, or a run of siblings. */
  nodes: AnyNode[];
  id: string;
  title: string;
  link: string;
}

/** Items that may be a page's list. The higher the `score`, the likelier it is the one that a visitor comes for. */
export interface Candidate {
  items: Item[];
  score: number;
}
