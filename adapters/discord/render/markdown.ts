import type { Prose } from "../../../src/chat/message.ts";
import { type Mention, type Span, type Style, spansOf, stylesOf, type Text } from "../../../src/chat/message.ts";
import { codeBlock, escapeLineStarts, escapeText, inlineCode, oneLine } from "./escape.ts";
import { renderLink } from "./link.ts";
import { renderWithin, truncateBlocks } from "./truncate.ts";
import { markdownUrl } from "./urls.ts";

const MARKS: Record<Style, string> = { strong: "**", emphasis: "*", strike: "~~" };

interface LinkOptions {
  /** Lets Discord preview the `url` spans. */
  preview?: boolean;
  /** Leaves emoji in the labels of links, which works only in an embed. */
  wholeLabels?: boolean;
}

/** At most `max` characters. */
export function markdown(blocks: Prose[], max: number, links: LinkOptions = {}): string {
  return renderWithin(max, (maxChars) => {
    let result = "";
    let previous: Prose | undefined;
    for (const block of truncateBlocks(blocks, maxChars)) {
      const text = renderBlock(block, links);
      if (!text) continue;
      result += previous ? separator(previous, block) + text : text;
      previous = block;
    }
    return result.toWellFormed();
  });
}

/** A blank line only between blocks to which Discord gives no margin of their own. */
function separator(above: Prose, below: Prose): string {
  const spaced = (above.kind === "text" || above.kind === "note" || above.kind === "list") && below.kind === "text";
  return spaced || (above.kind === below.kind && below.kind === "quote") ? "\n\n" : "\n";
}

function renderBlock(block: Prose, links: LinkOptions): string {
  const render = (text: Text): string => renderText(text, links);
  const prefixed = (prefix: string, text: string): string => text && prefix + text;
  switch (block.kind) {
    case "text":
      return render(block.text);
    case "heading":
      return prefixed(
        "### ",
        render(typeof block.text === "string" ? oneLine(block.text) : block.text).replaceAll("\n", " "),
      );
    case "note":
      return render(block.text).replace(/^(?=.*\S)/gm, "-# ");
    case "quote":
      return prefixed("> ", render(block.text).replaceAll("\n", "\n> "));
    case "list":
      return block.items
        .map((item, index) => {
          const marker = block.start === undefined ? "- " : `${block.start + index}. `;
          const indent = "   ".repeat(block.indent ?? 0);
          return indent + marker + render(item).replaceAll("\n", `\n${indent}  `);
        })
        .join("\n");
    case "code":
      return block.text.trim() && codeBlock(block.text, block.language);
    case "divider":
      return "───";
  }
}

function renderText(text: Text, links: LinkOptions): string {
  const spans = joinStrings(spansOf(text));
  const parts = spans.map((span) =>
    stylesOf(span).reduce((inner, style) => wrap(MARKS[style], inner), renderSpan(span, links)),
  );
  const joined = parts.map((part, index) => {
    const span = spans[index];
    const next = parts[index + 1] ?? "";
    // Discord reads a bare URL up to the next space, so one is added before any text that follows.
    if (links.preview && typeof span === "object" && span.kind === "url")
      return /^[.,:;)]?(\s|$)/.test(next) ? part : `${part} `;
    // Discord would read two adjacent delimiters as one, so a zero-width space separates them.
    return /[*`~]$/.test(part) && next.startsWith(part.slice(-1)) ? `${part}\u200B` : part;
  });
  return escapeLineStarts(joined.join("").replace(/\r\n?/g, "\n").trim());
}

/** Joins adjacent strings before they are escaped, or two harmless strings could together form markup. */
function joinStrings(spans: Span[]): Span[] {
  const joined: Span[] = [];
  for (const span of spans) {
    if (typeof span === "string" && typeof joined.at(-1) === "string") joined.push(`${joined.pop()}${span}`);
    else joined.push(span);
  }
  return joined;
}

function renderSpan(span: Span, links: LinkOptions): string {
  if (typeof span === "string") return escapeText(span);
  switch (span.kind) {
    case "strong":
    case "emphasis":
    case "strike":
      return escapeText(span.text);
    case "code":
      return inlineCode(span.text);
    case "link":
      return renderLink(span.text, span.url, links.wholeLabels ?? false);
    case "url": {
      const url = markdownUrl(span.url);
      return url ? (links.preview ? url : `<${url}>`) : inlineCode(span.url);
    }
    case "time":
      return `<t:${Math.floor(span.at / 1000)}:${span.style === "relative" ? "R" : "f"}>`;
    case "mention":
      return renderMention(span.mention);
    case "channel":
      return /^\d+$/.test(span.id) ? `<#${span.id}>` : escapeText(`#${span.id}`);
    case "command":
      return inlineCode(`/${span.name} ${span.args ?? ""}`.trim());
  }
}

/** Keeps outer white space outside the delimiters, which format only when they touch the text. */
function wrap(mark: string, text: string): string {
  const trimmed = text.trim();
  return trimmed ? text.replace(trimmed, () => mark + trimmed + mark) : text;
}

export function renderMention({ kind, id, name }: Mention): string {
  if (kind === "everyone" || kind === "here") return `@${kind}`;
  return /^\d+$/.test(id) ? `<@${kind === "role" ? "&" : ""}${id}>` : escapeText(`@${name}`);
}
