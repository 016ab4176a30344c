import type { Prose, Span } from "../chat/message.ts";
import { printable } from "../text/characters.ts";
import { type Attributes, walkHtml } from "../text/walk-html.ts";
import { SpanBuilder, textOfSpans } from "./spans.ts";

const BLOCK_TAGS = /^(?:p|div|h\d|blockquote|figure|figcaption|caption|table|d[ltd]|details|summary)$/;

/** Deeper lists are shown at this level, since a phone has no room for them. */
export const MAX_INDENT = 3;

interface OpenList {
  /** The number of the present item. Null for bullets. */
  number: number | null;
  /** Whether the present item has had no text yet. */
  empty: boolean;
  /** The block that takes its items, until another block comes after it. */
  block?: { kind: "list"; items: Span[][]; start?: number; indent?: number };
}

/** Turns the well-formed HTML from `sanitiseArticle` into chat blocks. */
export function blocksOf(html: string): Prose[] {
  const blocks: Prose[] = [];
  const paragraph = new SpanBuilder();
  const lists: OpenList[] = [];
  const inside = { heading: 0, blockquote: 0, figcaption: 0, pre: 0 };
  let code = { parts: [] as string[], language: "" };

  function flush(): void {
    const text = paragraph.take();
    const list = lists.at(-1);
    if (text.length === 0) return;
    if (list) addToList(list, text);
    else if (inside.heading) blocks.push({ kind: "heading", text: textOfSpans(text).replaceAll("\n", " ") });
    else blocks.push({ kind: inside.figcaption ? "note" : inside.blockquote ? "quote" : "text", text });
  }

  function addToList(list: OpenList, text: Span[]): void {
    const indent = Math.min(lists.length - 1, MAX_INDENT);
    if (list.block !== blocks.at(-1)) list.block = undefined;
    if (list.empty && !list.block) {
      list.block = { kind: "list", items: [], ...(list.number !== null && { start: list.number }) };
      // A list that opens an item has no line above it to be nested in.
      if (indent > 0 && blocks.at(-1)?.kind === "list") list.block.indent = indent;
      blocks.push(list.block);
    }
    if (!list.block) blocks.push({ kind: "text", text });
    else if (list.empty) list.block.items.push(text);
    else list.block.items.at(-1)?.push("\n", ...text);
    list.empty = false;
  }

  function enter(name: string, change: 1 | -1): void {
    flush();
    const part = /^h\d$/.test(name) ? "heading" : name;
    if (part in inside) inside[part as keyof typeof inside] += change;
  }

  function openInCode(name: string, attributes: Attributes): void {
    if (name === "pre") inside.pre++;
    code.language ||= attributes.class?.replace("language-", "") ?? "";
    if (name === "br" || (BLOCK_TAGS.test(name) && !code.parts.at(-1)?.endsWith("\n"))) code.parts.push("\n");
  }

  function closeCode(): void {
    const text = printable(code.parts.join("").replace(/\r\n?/g, "\n").replaceAll("\u00a0", " "));
    const trimmed = text.replace(/^\s*\n/, "").trimEnd();
    if (trimmed) blocks.push({ kind: "code", text: trimmed, ...(code.language && { language: code.language }) });
    code = { parts: [], language: "" };
  }

  function open(name: string, attributes: Attributes): void {
    const list = lists.at(-1);
    if (name === "pre" || name === "hr" || name === "ul" || name === "ol" || name === "li") flush();
    if (name === "pre" || inside.pre) openInCode(name, attributes);
    else if (name === "hr") blocks.push({ kind: "divider" });
    else if (name === "ul") lists.push({ number: null, empty: true });
    else if (name === "ol") lists.push({ number: firstNumber(attributes.start) - 1, empty: true });
    else if (name === "li" && list)
      Object.assign(list, { empty: true, number: list.number === null ? null : list.number + 1 });
    else if (BLOCK_TAGS.test(name)) enter(name, 1);
    else paragraph.open(name, attributes);
  }

  function close(name: string): void {
    if (inside.pre) {
      if (name === "pre" && --inside.pre === 0) closeCode();
    } else if (name === "ul" || name === "ol") {
      flush();
      lists.pop();
    } else if (BLOCK_TAGS.test(name) || name === "li") enter(name, -1);
    else paragraph.close(name);
  }

  walkHtml(wrapCodeBlocks(html), {
    open: (name, attributes) => void open(name, attributes),
    close: (name) => void close(name),
    text(text) {
      if (inside.pre) code.parts.push(text);
      else paragraph.write(text);
      return false;
    },
  });
  flush();
  return blocks;
}

function firstNumber(start = ""): number {
  return /^\d{1,6}$/.test(start) ? Number(start) : 1;
}

/** A `<code>` of several lines is a code block even without a `<pre>`. */
function wrapCodeBlocks(html: string): string {
  return html.replace(/<code\b.*?<\/code>/gs, (code) => (code.includes("<br />") ? `<pre>${code}</pre>` : code));
}
