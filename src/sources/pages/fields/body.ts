import { type AnyNode, type Element, isTag, isText } from "domhandler";
import { escapeMarkup } from "../../../text/characters.ts";
import { wordsOf } from "../dom/class-names.ts";
import { contains, isBlock, joinText, lengthOf, textOf } from "../dom/elements.ts";
import type { Item } from "../lists/item.ts";
import { dateIn, isDate } from "./dates.ts";
import { stableLink } from "./links.ts";
import { wordCount } from "./titles.ts";
import { hasRelativeTime, hasVolatile, isVolatile, withoutVolatile } from "./volatile.ts";

const METADATA =
  /meta(?:data)?\b|\b(?:byline|authors?|posters?|date|time|tags|categories|comments?|replies|views(?! row| field)|stats|count|counter|votes?|score|likes|last ?post|share|badge|pagination|read ?more|more link|headerlink|hash link)\b/;
const BYLINE = /^(?:posted|published|updated|released|started|written|submitted|asked|added|last|by)\b/i;
const KEPT_TAG = /^(?:p|[ou]l|li|d[ltd]|h[1-6]|pre|code|blockquote|em|strong|b|i)$/;
/** In characters. Anything longer is content, whatever its class is. */
const MAX_METADATA = 200;

/**
 * An item's text as plain HTML, without its title and all that changes by itself: datelines, counters, classes and
 * tracking parameters. A linked item keeps only sentences, since its short lines are labels and names.
 */
export function bodyOf({ nodes, marker, titleElement }: Item, base: string): string {
  const isLinked = marker.name === "a";

  function isLeftOut(element: Element): boolean {
    if (element === titleElement || /^(?:time|nav|footer|button|form|figcaption|noscript)$/.test(element.name))
      return true;
    if (lengthOf(element) > MAX_METADATA || contains(element, titleElement)) return false;
    return METADATA.test(wordsOf(element)) || isVolatile(textOf(element));
  }

  function isContent(line: AnyNode[], parent: string): boolean {
    const text = joinText(line, (element) => element === titleElement);
    if (!isLinked && /^(?:li|pre|h\d)$/.test(parent)) return true;
    const isSentence = /[.!?…。]\W?$/.test(text) && !isByline(text);
    const rest = isSentence ? "" : withoutVolatile(text);
    if (isDate(text) || (rest.length < MAX_METADATA && (hasVolatile(rest) || dateIn(rest)))) return false;
    // In a short line that is no sentence, any number may be a counter, in a language that volatile.ts does not know.
    if (!isSentence && text.length < 60 && (hasVolatile(text) || (isLinked && /\d/.test(text)))) return false;
    return (
      !isLinked ||
      wordCount(joinText(line, (element) => element.name === "a" || isLeftOut(element))) >= (isSentence ? 2 : 5)
    );
  }

  function inline(node: AnyNode): string {
    if (isText(node)) return escapeMarkup(node.data);
    if (!isTag(node) || isLeftOut(node)) return "";
    const inner = node.children.map(inline).join("");
    const href = node.name === "a" && !node.attribs.href?.startsWith("#") && stableLink(node.attribs.href, base);
    if (href && inner.trim()) return `<a href="${escapeMarkup(href)}">${inner}</a>`;
    return wrap(node.name, inner);
  }

  function blocks(children: AnyNode[], parent: string): string {
    let html = "";
    let line: AnyNode[] = [];
    const endLine = (): void => {
      const text = isContent(line, parent) ? line.map(inline).join("") : "";
      const clean = parent === "pre" ? text : withoutVolatile(text.replace(/\s+/g, " ").trim());
      html += KEPT_TAG.test(parent) ? clean && `${html && "<br>"}${clean}` : wrap("p", clean);
      line = [];
    };
    for (const node of children) {
      if (!isTag(node) || !(isBlock(node) || node === marker || node.children.some(isBlock))) line.push(node);
      else {
        if (line.length > 0) endLine();
        if (!isLeftOut(node)) html += wrap(node.name, blocks(node.children, node.name));
      }
    }
    if (line.length > 0) endLine();
    return html;
  }

  return blocks(nodes, "").replace(/^<li>(.*)<\/li>$/s, "<p>$1</p>");
}

function isByline(text: string): boolean {
  return BYLINE.test(text) || (text.length < 100 && hasRelativeTime(text.slice(-20)));
}

function wrap(name: string, inner: string): string {
  return inner.trim() && KEPT_TAG.test(name) ? `<${name}>${inner}</${name}>` : inner;
}
