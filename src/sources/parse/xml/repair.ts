import { decodeEntities, escapeMarkup } from "../../../text/characters.ts";
import { hasMarkup, textAsHtml } from "../../../text/plain-text.ts";
import { MAX_DEPTH } from "../result.ts";
import { ATTRIBUTES, conventionalPrefix, ELEMENT_BY_TAG } from "./elements.ts";
import { CDATA_END, CDATA_START, type Search, searchIn, skipSection } from "./search.ts";

const MAX_ELEMENTS = 5000;
const MAX_VALUE = 20_000;
const TAG =
  /<!--|<!\[CDATA\[|<(\/?)([a-z_][\w:.-]{0,80})(\/|\s[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,100}|\s[^<>]*)?>/gi;
const ATTRIBUTE = /\s([\w:.-]{1,80})\s{0,9}=\s{0,9}(?:"([^"]*)"|'([^']*)'|([^\s"']+))/g;
const NO_ATTRIBUTES: TagAttributes = new Map();

type TagAttributes = ReadonlyMap<string, string>;

/** The document's namespace prefixes, mapped to the conventional ones that elements.ts uses. */
export type Prefixes = ReadonlyMap<string, string>;

/** An entry's text as HTML, and its `xml:base`. */
export interface Body {
  html: string;
  base: string | undefined;
}

/** The XML parser is spared the bodies, which are most of a feed. */
export interface Repaired {
  xml: string;
  tooDeep: boolean;
  /** The outermost elements that elements.ts lists as `excerpts` and as `articles`. `xml` lacks them. */
  excerpts: Body[];
  articles: Body[];
  /** A note belongs to the element around it, so `xml` has the note's index in its place. */
  notes: Body[];
}

interface Element {
  tag: string;
  attributes: string;
  content: string;
  /** The index in the element list after this element's last descendant. 0 for a leaf or an unclosed element. */
  next: number;
}

/**
 * Rewrites a piece of a feed, however ill-formed, as well-formed XML with only the elements listed in elements.ts.
 * Everything after a point that is nested too deeply is left out.
 */
export function repair(xml: string, prefixes: Prefixes): Repaired {
  const { elements, tooDeep } = scan(xml, prefixes);
  const repaired: Repaired = { xml: "", tooDeep, excerpts: [], articles: [], notes: [] };
  repaired.xml = write(elements, 0, elements.length, repaired);
  return repaired;
}

export function attributesOf(tag: string): TagAttributes {
  if (!tag.includes("=")) return NO_ATTRIBUTES;
  const attributes = new Map<string, string>();
  const text = tag.slice(0, MAX_VALUE);
  // `matchAll` would copy the pattern for each tag.
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    attributes.set((match[1] ?? "").toLowerCase(), decodeEntities(match[2] ?? match[3] ?? match[4] ?? ""));
  }
  return attributes;
}

export function writeAttributes(attributes: TagAttributes): string {
  if (attributes.size === 0) return "";
  let written = "";
  for (const [name, value] of attributes) if (ATTRIBUTES.has(name)) written += ` ${name}="${escapeMarkup(value)}"`;
  return written;
}

function scan(xml: string, prefixes: Prefixes): { elements: Element[]; tooDeep: boolean } {
  const search = searchIn(xml);
  const elements: Element[] = [];
  const unclosed = new Set<string>();
  const open: { written: string; element: Element; start: number }[] = [];
  TAG.lastIndex = 0;
  for (let match = TAG.exec(xml); match && elements.length < MAX_ELEMENTS; match = TAG.exec(xml)) {
    const closing = match[1];
    const written = match[2];
    const attributes = match[3] ?? "";
    const start = TAG.lastIndex;
    if (!written) TAG.lastIndex = skipSection(xml, match.index, search);
    else if (closing) {
      const depth = open.findLastIndex((candidate) => candidate.written === written);
      const [closed] = depth < 0 ? [] : open.splice(depth);
      if (!closed) continue;
      closed.element.next = elements.length;
      closed.element.content = xml.slice(closed.start, match.index);
    } else {
      const element = { tag: normaliseName(written, attributes, prefixes), attributes, content: "", next: 0 };
      elements.push(element);
      const kind = ELEMENT_BY_TAG.get(element.tag)?.kind;
      if (attributes.endsWith("/")) element.attributes = attributes.slice(0, -1);
      else if (kind === "text" || kind === "body") {
        if (element.tag.endsWith("link") && attributes.includes("href=")) continue;
        // A search for a missing end tag reads all the input, so it is made once per name, and for about 20 names at
        // most.
        const end = unclosed.has(written) || unclosed.size > 20 ? null : endTagOf(xml, written, start, search);
        if (end === null) unclosed.add(written);
        TAG.lastIndex = end ?? nextTag(xml, start, search);
        element.content = xml.slice(start, TAG.lastIndex);
      } else if (open.push({ written, element, start }) > MAX_DEPTH) break;
    }
  }
  return { elements, tooDeep: open.length > MAX_DEPTH };
}

function normaliseName(written: string, attributes: string, prefixes: Prefixes): string {
  const name = written.toLowerCase();
  const prefix = name.slice(0, name.indexOf(":") + 1);
  const declared = attributes.includes("xmlns") && attributesOf(attributes).get(`xmlns:${prefix}`.slice(0, -1));
  return ((declared && conventionalPrefix(declared)) || (prefixes.get(prefix) ?? prefix)) + name.slice(prefix.length);
}

/** The index of the element's end tag, skipping CDATA sections. Null when there is none. */
function endTagOf(xml: string, name: string, start: number, search: Search): number | null {
  // In most elements the next tag is the end tag, which saves a search for its name.
  const next = xml.indexOf("<", start);
  if (next >= 0 && xml[next + 1] === "/" && xml.startsWith(name, next + 2) && xml[next + 2 + name.length] === ">")
    return next;
  const endTag = `</${name}`;
  let at = start;
  for (let end = search(endTag, at); end < xml.length; end = search(endTag, at)) {
    const section = search(CDATA_START, at);
    if (section < end) at = skipSection(xml, section, search);
    else if (/[\s>]/.test(xml.charAt(end + endTag.length))) return end;
    else at = end + endTag.length;
  }
  return null;
}

function nextTag(xml: string, start: number, search: Search): number {
  const from = xml.startsWith(CDATA_START, start) ? skipSection(xml, start, search) : start;
  return Math.min(search("<", from), xml.length);
}

function write(elements: Element[], from: number, to: number, repaired: Repaired): string {
  let xml = "";
  for (let at = from; at < to; at++) {
    const element = elements[at];
    if (!element) break;
    const definition = ELEMENT_BY_TAG.get(element.tag);
    if (definition) {
      const { name, kind } = definition;
      const attributes = attributesOf(element.attributes);
      if (kind === "body") {
        const body = { html: bodyOf(element, attributes), base: attributes.get("xml:base") };
        if (name === "notes") xml += `<notes>${repaired.notes.push(body) - 1}</notes>`;
        else if (from === 0) repaired[name === "excerpts" ? name : "articles"].push(body);
      } else {
        const hasChildren = element.next > at + 1 && !/^\s*<a\s/.test(element.content);
        const content = hasChildren
          ? write(elements, at + 1, element.next, repaired)
          : escapeMarkup(textOf(element.content.slice(0, MAX_VALUE), attributes).trim());
        xml += `<${name}${writeAttributes(attributes)}>${content}</${name}>`;
      }
    }
    at = Math.max(at, element.next - 1);
  }
  return xml;
}

function bodyOf({ tag, content }: Element, attributes: TagAttributes): string {
  const type = attributes.get("type");
  if (type && !/text|html|plain|xml/i.test(type)) return "";
  const stored = textOf(content, attributes).trim();
  const text = attributes.get("mode") === "base64" ? Buffer.from(stored, "base64").toString() : stored;
  const isPlain = type ? /^(?:text|plain|text\/plain)$/.test(type) : tag === "media:description";
  return isPlain && !hasMarkup(text) ? textAsHtml(decodeEntities(text)) : text;
}

/**
 * An element's content with CDATA unwrapped and entities decoded. Unescaped markup is HTML already, and keeps its
 * entities.
 */
function textOf(content: string, attributes: TagAttributes): string {
  if (!content.includes("<")) return attributes.get("type") === "xhtml" ? content : decodeEntities(content);
  const outside = (text: string): string => {
    const isHtml = hasMarkup(text) && (attributes.get("type") === "xhtml" || !/^\s*&lt;/.test(text));
    return isHtml ? text.replace(/<(\/?)\w{1,20}:(?=\w)/g, "<$1").replace(/<!--[^<>]*-->/g, "") : decodeEntities(text);
  };
  let [text, at] = ["", 0];
  for (let start = content.indexOf(CDATA_START); start >= 0; start = content.indexOf(CDATA_START, at)) {
    const found = content.indexOf(CDATA_END, start);
    const end = found < 0 ? content.length : found;
    text += outside(content.slice(at, start)) + content.slice(start + CDATA_START.length, end);
    at = end + CDATA_END.length;
  }
  return text + outside(content.slice(at));
}
