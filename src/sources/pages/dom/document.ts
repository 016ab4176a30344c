import { type AnyNode, type Document, DomHandler, type Element, isTag, isText } from "domhandler";
import { Parser } from "htmlparser2";
import { oneLine } from "../../../text/characters.ts";
import { decodeText } from "../../../text/decode.ts";
import { truncate } from "../../../text/truncate.ts";
import { resolveLink } from "../../../text/url/links.ts";
import { baseWithoutSecret } from "../../../text/url/secrets.ts";
import { stableLink } from "../fields/links.ts";
import type { PageInput } from "../reading.ts";
import { elementsIn, lengthOf, textOf } from "./elements.ts";
import { type JsonLd, readJsonLd } from "./json-ld.ts";

const MAX_DEPTH = 400;
const MAX_ELEMENTS = 150_000;
const UNSEEN = /^(?:script|style|template|svg|iframe|select|textarea|title|canvas|object)$/;
const FOR_SCREEN_READERS = /(?:^|\s)(?:sr-only|screen-reader-text|visually-?hidden)(?:\s|$)/;
/** The ids and tags of the elements that frameworks fill in. */
const MOUNT_POINT = /^(?:root|app|app-root|_+(?:next|nuxt|gatsby)|svelte|react-root)$/;

export interface Page {
  root: Document;
  /** All visible elements, in document order. */
  elements: Element[];
  /** The page's own address, without a secret, a session id or a fragment. */
  url: string;
  base: string;
  title: string | null;
  /** The number of visible characters. */
  length: number;
  jsonLd: JsonLd;
  /** Whether the page has little text, and signs that scripts bring the rest. */
  isScripted: boolean;
}

class TooLargeError extends Error {}

class BoundedHandler extends DomHandler {
  private count = 0;

  override onopentag(name: string, attributes: Record<string, string>): void {
    if (this.tagStack.length > MAX_DEPTH || ++this.count > MAX_ELEMENTS) throw new TooLargeError();
    super.onopentag(name, attributes);
  }
}

/** Parses a page and removes what a visitor does not see. Null when it has too many elements or nests them too deep. */
export function parsePage({ bytes, contentType, url }: PageInput): Page | null {
  const handler = new BoundedHandler(undefined, { withStartIndices: true });
  try {
    new Parser(handler).end(decodeText(bytes, contentType));
  } catch (error) {
    if (error instanceof TooLargeError) return null;
    throw error;
  }
  const { root } = handler;
  const all = elementsIn(root.children);
  const named = (name: string): Element[] => all.filter((element) => element.name === name);
  const address = baseWithoutSecret(url);
  const base = resolveLink(named("base")[0]?.attribs.href, address) ?? address;
  const [title] = named("title");
  const [jsonLd, scripts] = [named("script").filter(isJsonLd), named("script").filter((one) => !isJsonLd(one))];
  removeUnseen(root);
  const elements = elementsIn(root.children);
  const length = root.children.reduce((sum, node) => sum + lengthOf(node), 0);
  return {
    root,
    elements,
    url: (stableLink(address, address) ?? address).replace(/#.*/, ""),
    base,
    title: (title && truncate(oneLine(sourceOf(title)), 200)) || null,
    length,
    jsonLd: readJsonLd(jsonLd.map(sourceOf), base),
    isScripted: (scripts.length > 0 && length < 80) || (length < 1500 && elements.some(awaitsScript)),
  };
}

const isJsonLd = (script: Element): boolean => /ld\+json/i.test(script.attribs.type ?? "");
const sourceOf = ({ children }: Element): string => children.map((node) => (isText(node) ? node.data : "")).join("");

function awaitsScript(element: Element): boolean {
  if (lengthOf(element) > 200) return false;
  if (element.name === "noscript") return /javascript/i.test(textOf(element));
  if (MOUNT_POINT.test(element.attribs.id ?? element.name) && lengthOf(element) < 30) return true;
  return /^loading\b.{0,20}(?:\.\.\.|…)$/i.test(textOf(element));
}

function removeUnseen(parent: Document | Element): void {
  const isSeen = (node: AnyNode): boolean =>
    isTag(node) ? !UNSEEN.test(node.name) && !FOR_SCREEN_READERS.test(node.attribs.class ?? "") : isText(node);
  parent.children = parent.children.filter(isSeen);
  parent.children.forEach((node, index, siblings) => {
    node.prev = siblings[index - 1] ?? null;
    node.next = siblings[index + 1] ?? null;
    if (isTag(node)) removeUnseen(node);
  });
}
