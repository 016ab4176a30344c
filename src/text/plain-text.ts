import { escapeMarkup, oneLine } from "./characters.ts";
import { type Attributes, walkHtml } from "./walk-html.ts";

const BLOCK_ELEMENTS = new Set(
  "address article aside blockquote br caption dd details div dl dt figcaption figure footer h1 h2 h3 h4 h5 h6 header hr li main nav ol p pre section summary table tr ul".split(
    " ",
  ),
);
const HIDDEN_ELEMENTS = new Set(
  "audio button iframe noscript object rp rt script select style svg template title video".split(" "),
);
const VOID_ELEMENTS = new Set("area br col embed hr img input link meta source track wbr".split(" "));
const HTML_TAG = /<\/[a-z][\w:-]{0,30}>|<(?:br|hr|p|li)\s?\/?>|<[a-z][\w-]{0,30}\s+[\w:-]{1,40}\s?=|<!--/i;

export interface Block {
  text: string;
  /** The name of the block element that holds the text, or empty. */
  tag: string;
}

/** All the text of an article, a line for each paragraph. */
export function plainText(html: string): string {
  const lines: string[] = [];
  eachBlock(
    html,
    Number.POSITIVE_INFINITY,
    () => false,
    ({ text }) => void lines.push(text),
  );
  return lines.join("\n");
}

export function hasMarkup(text: string): boolean {
  return HTML_TAG.test(text);
}

export function textAsHtml(text: string): string {
  return escapeMarkup(text.trim()).replace(/\r?\n/g, "<br>");
}

/**
 * Calls `visit` for each paragraph until it returns true. A paragraph longer than `maxLength` is truncated and is the
 * last. Elements for which `shouldSkip` holds are left out with their content.
 */
export function eachBlock(
  html: string,
  maxLength: number,
  shouldSkip: (name: string, attributes: Attributes) => boolean,
  visit: (block: Block) => boolean | undefined,
): void {
  let [pending, tag] = ["", ""];
  let skipped: { name: string; depth: number } | null = null;
  const flush = (next: string): boolean | undefined => {
    const block = { text: pending && oneLine(pending), tag };
    pending = "";
    if (block.text || next !== "p" || tag !== "li") tag = next;
    return block.text ? visit(block) : false;
  };
  // In text without markup, a `<` is a literal character.
  walkHtml(hasMarkup(html) ? html : html.slice(0, maxLength * 8).replaceAll("<", "&lt;"), {
    open(name, attributes, selfClosing) {
      const hasContent = !selfClosing && !VOID_ELEMENTS.has(name);
      if (skipped) skipped.depth += hasContent && name === skipped.name ? 1 : 0;
      else if (hasContent && (HIDDEN_ELEMENTS.has(name) || shouldSkip(name, attributes))) skipped = { name, depth: 1 };
      else if (BLOCK_ELEMENTS.has(name)) return flush(name);
      else if (name === "td" || name === "th") pending += " ";
      else if (name === "img" && /^\p{Extended_Pictographic}\P{L}*$/u.test(attributes.alt ?? ""))
        pending += attributes.alt;
      return false;
    },
    close(name) {
      if (!skipped) return BLOCK_ELEMENTS.has(name) && flush("");
      if (name === skipped.name && --skipped.depth === 0) skipped = null;
      return false;
    },
    text(text) {
      if (skipped) return false;
      pending += pending ? text : text.trimStart();
      if (pending.length <= maxLength) return false;
      pending = pending.slice(0, maxLength);
      return true;
    },
  });
  flush("");
}
