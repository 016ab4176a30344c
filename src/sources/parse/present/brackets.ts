// BBCode, and the shortcodes of WordPress and Joomla.
// Other text in square brackets, such as `[1]`, `[sic]` and `arr[i]`, is left alone.
import { createRequire } from "node:module";
import type * as bbob from "@bbob/parser";
import { IMAGE_FOLDERS, JOOMLA_SHORTCODE, MEDIA_SHORTCODE, SHORTCODE_NAME } from "../../site-rules/entries.ts";

const require = createRequire(import.meta.url);

/** Page builders write thousands of characters before the first word. */
const MAX_LENGTH = 40_000;
/** Bounds the depth of the tree that is built, and is more than a summary needs. */
export const MAX_BBCODE_TAGS = 300;
/** The last tag of an excerpt may be cut off, also by `[…]`. phpBB adds a post's id to its tags, as in `[b:1x2y3z4a]`. */
const TAG =
  /\[(\/?)([a-z][\w-]{0,40}|\*)(?:(?::[a-z])?:[a-z\d]{8})?([\s=/][^[\]]{0,4000})?(?:\]|$|(?=\[(?:…|&#8230;|&hellip;|\.{3})\]))/gi;
const CODE = /<(code|pre|kbd|samp|tt)[\s>].*?(?:<\/\1>|$)|`[^`\n]{1,200}`/gis;
const JOOMLA_OUTSIDE_CODE = new RegExp(`${CODE.source}|${JOOMLA_SHORTCODE.source}`, "gis");
const BBCODE_CODE = /(\[(code|noparse)(?:=\w{1,20})?\])(.*?)(?=\[\/\2\]|$)/gis;
const ATTRIBUTE = /^\s+[\w-]{1,60}=\S/;

/** Each BBCode tag, with the HTML element that it stands for. */
const ELEMENTS = new Map(
  Object.entries({
    span: "u color size font email sub sup highlight noparse user",
    b: "b",
    i: "i",
    s: "s strike",
    a: "url",
    code: "c",
    pre: "code",
    blockquote: "quote",
    ul: "list ul",
    ol: "olist ol",
    div: "p center left right justify indent align table tr hr br expand",
    li: "* li",
    td: "td th",
    h2: "h1 h2 h3 h4 h5 h6 heading",
    img: "img",
    template: "spoiler previewyoutube youtube video media attach attachment dynamiclink",
  }).flatMap(([element, tags]) => tags.split(" ").map((tag) => [tag, element] as const)),
);

type BbcodeNode =
  string | number | null | { tag: string; attrs?: Record<string, unknown>; content?: BbcodeNode | BbcodeNode[] };

/** The start of a body with its BBCode as HTML, and without its shortcodes. The body itself when it has neither. */
export function readBrackets(body: string): string {
  const rest = body.includes("{")
    ? body.replace(JOOMLA_OUTSIDE_CODE, (match) => (match.startsWith("{") ? " " : match))
    : body;
  return readSquareBrackets(rest);
}

function readSquareBrackets(body: string): string {
  const text = body
    .slice(0, MAX_LENGTH)
    .replace(CODE, escapeBrackets)
    .replace(BBCODE_CODE, (_, tag: string, _name, code: string) => tag + escapeBrackets(code));
  const tags = [...text.matchAll(TAG)];
  const partners = pairsOf(tags);
  const hasList = tags.some((tag) => /^(?:o?list|ul|ol)$/i.test(tag[2] ?? ""));
  let [output, copied, bbcodeTags, shortcodes] = ["", 0, 0, 0];
  for (const tag of tags) {
    if (tag.index < copied) continue;
    const [whole, closing, written = "", attributes = ""] = tag;
    const name = written.toLowerCase();
    const partner = partners.get(tag);
    const standsAlone =
      name === "*" ? hasList : /^(?:hr|br|o?list)$/.test(name) || (name.length > 1 && attributes.startsWith("="));
    output += escapeBrackets(text.slice(copied, tag.index));
    copied = tag.index + whole.length;
    if (ELEMENTS.has(name) && (partner || standsAlone)) {
      if (++bbcodeTags > MAX_BBCODE_TAGS) copied = text.length;
      // List items are flat, whether or not they are closed.
      else if (name !== "*" || !closing)
        output += `[${closing}${name}${name === "img" ? attributes : name === "url" ? asHref(attributes) : ""}]`;
    } else if (
      partner ||
      (closing && name.includes("_")) ||
      SHORTCODE_NAME.test(written) ||
      (written === name && ATTRIBUTE.test(attributes))
    ) {
      shortcodes++;
      if (partner && !closing && MEDIA_SHORTCODE.test(name)) {
        output += text.slice(copied, partner.index).match(/<img\s[^<>]*>/i)?.[0] ?? "";
        copied = partner.index + partner[0].length;
      } else if (name.includes("_")) output += " ";
    } else output += escapeBrackets(whole);
  }
  if (bbcodeTags + shortcodes === 0) return body;
  output += escapeBrackets(text.slice(copied));
  if (bbcodeTags === 0) return output;
  // Few feeds have BBCode, so its parser is loaded on first use.
  const { parse } = require("@bbob/parser") as typeof bbob;
  return toHtml(parse(output) as BbcodeNode[]);
}

/** The address of `[url=…]` as a named attribute, since the parser takes an `=` in an unnamed one for the name's end. */
function asHref(attributes: string): string {
  const address = attributes
    .replace(/^=|&quot;|["'<>]/g, "")
    .trim()
    .split(/\s/)[0];
  return address ? ` href="${address}"` : "";
}

function escapeBrackets(text: string): string {
  return text.replaceAll("[", "&#91;").replaceAll("]", "&#93;");
}

/** Maps each closing tag to the nearest opening tag of its name, and back. */
function pairsOf(tags: RegExpExecArray[]): Map<RegExpExecArray, RegExpExecArray> {
  const partners = new Map<RegExpExecArray, RegExpExecArray>();
  const unclosed = new Map<string, RegExpExecArray[]>();
  for (const tag of tags) {
    const name = tag[2]?.toLowerCase() ?? "";
    const stack = unclosed.get(name) ?? [];
    unclosed.set(name, stack);
    const opening = tag[1] ? stack.pop() : void stack.push(tag);
    if (opening) partners.set(opening, tag).set(tag, opening);
  }
  return partners;
}

function toHtml(node: BbcodeNode | BbcodeNode[] | undefined): string {
  if (Array.isArray(node)) return node.map(toHtml).join("");
  // The parser gives back as text the closing tags that it cannot place.
  if (typeof node !== "object" || node === null) return String(node ?? "").replace(/\[\/[\w*]{1,20}\]/g, "");
  const element = ELEMENTS.get(node.tag) ?? "span";
  const content = toHtml(node.content);
  if (element === "a") return `<a href="${String(node.attrs?.href ?? content).replace(/["<>]/g, "")}">${content}</a>`;
  if (element !== "img") return `<${element}>${content}</${element}>`;
  const source = String(node.attrs?.src ?? content)
    .replace(/&quot;|["<>]/g, "")
    .trim();
  return `<img src="${source.replace(...IMAGE_FOLDERS)}">`;
}
