import { randomUUID } from "node:crypto";
import type { KnownBlock, RichTextBlockElement, RichTextSection } from "@slack/web-api";
import { type Block, type Message, spansOf, type Text } from "../../../src/chat/message.ts";
import type { Outgoing } from "../../../src/chat/platform.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { renderCard } from "./card.ts";
import { renderControls } from "./controls.ts";
import {
  escapeText,
  MAX_TEXT,
  mrkdwn,
  plainTextElement,
  type RenderContext,
  richText,
  toPlainText,
  webUrl,
} from "./text.ts";

export interface Content {
  /** For notifications and screen readers. */
  text: string;
  blocks: KnownBlock[];
}

/** Prefixes the `block_id` of each row of controls in a private message. In a DM, nothing else tells it from a post. */
export const PRIVATE_ROW = "private-";

const MAX_BLOCKS = 50;

export function renderPost({ message, title, pings }: Outgoing, commandPrefix: string): Content {
  // Slack reliably unfurls only the URLs in the top-level `text`.
  const previews = message.preview ? message.blocks.flatMap(urlsIn).map((url) => `<${escapeText(url)}>`) : [];
  return {
    text: [notification(title), ...previews.slice(0, 5)].join(" "),
    blocks: renderBlocks(message.blocks, { commandPrefix, pings }),
  };
}

/** Also fits a modal and the Home tab. */
export function renderPrivate(message: Message, commandPrefix: string): Content {
  const context = { commandPrefix, pings: [] };
  const [opening = ""] = message.blocks.flatMap((block) => {
    if (block.kind === "card") return [block.title ?? block.feed];
    return "text" in block ? [toPlainText(block.text, context)] : [];
  });
  const blocks = renderBlocks(message.blocks.map(withThumbnail), context)
    // Slack refuses the whole message when it cannot download an image.
    .filter(({ type }) => type !== "image")
    // A new id each time, or Slack carries a menu's last choice over to the message that replaces it.
    .map((block) => (block.type === "actions" ? { ...block, block_id: PRIVATE_ROW + randomUUID() } : block));
  return { text: notification(opening), blocks };
}

/** Without `pictures`, a card's image is a thumbnail, which cannot make Slack refuse the message. */
function withThumbnail(block: Block): Block {
  return block.kind === "card" ? { ...block, pictures: undefined } : block;
}

function notification(plainText: string): string {
  return escapeText(truncate(plainText.trim(), 300).toWellFormed()) || "Feedkeep";
}

function urlsIn(block: Block): string[] {
  const texts = block.kind === "list" ? block.items : "text" in block ? [block.text] : [];
  return texts
    .flatMap(spansOf)
    .flatMap((span) => (typeof span !== "string" && span.kind === "url" && webUrl(span.url)) || []);
}

function renderBlocks(blocks: Block[], context: RenderContext): KnownBlock[] {
  const rendered = blocks.flatMap((block) => renderBlock(block, context));
  if (rendered.length <= MAX_BLOCKS) return rendered;
  const merged: KnownBlock[] = [];
  for (const block of blocks.map(asRichText).flatMap((each) => renderBlock(each, context))) {
    const last = merged.at(-1);
    if (last?.type === "rich_text" && block.type === "rich_text") last.elements.push(...block.elements);
    else merged.push(block);
  }
  return merged.slice(0, MAX_BLOCKS);
}

/** Only rich text can be merged. */
function asRichText(block: Block): Block {
  if (block.kind === "heading") return { kind: "text", text: [{ kind: "strong", text: block.text }] };
  if (block.kind === "note") return { kind: "text", text: block.text };
  return block.kind === "divider" ? { kind: "text", text: "———" } : block;
}

function renderBlock(block: Block, context: RenderContext): KnownBlock[] {
  switch (block.kind) {
    case "text":
      return rich(section(block.text, context));
    case "heading":
      return block.text.trim() ? [{ type: "header", text: plainTextElement(block.text, 150) }] : [];
    case "note":
      return renderNote(block.text, context);
    case "quote":
      return rich({ type: "rich_text_quote", elements: richText(block.text, context) });
    case "list": {
      const elements = block.items.map((item) => section(toPlainText(item, context) ? item : " ", context));
      const numbers = block.start !== undefined && { style: "ordered" as const, offset: Math.max(0, block.start - 1) };
      return rich({ type: "rich_text_list", style: "bullet", elements, ...numbers });
    }
    case "code": {
      const elements = richText(block.text, context).filter((element) => element.type === "text");
      return rich({ type: "rich_text_preformatted", elements });
    }
    case "divider":
      return [{ type: "divider" }];
    case "card":
      return renderCard(block, context);
    case "controls": {
      const elements = renderControls(block.controls);
      return elements.length > 0 ? [{ type: "actions", elements }] : [];
    }
  }
}

/** A note is a context block, unless mrkdwn would alter its text: then it is rich text at normal size. */
function renderNote(text: Text, context: RenderContext): KnownBlock[] {
  const plainText = toPlainText(text, context);
  if (!plainText.trim()) return [];
  if (spansOf(text).every((span) => typeof span === "string")) {
    return [{ type: "context", elements: [plainTextElement(plainText, MAX_TEXT)] }];
  }
  const marked = mrkdwn(text, context);
  if (!marked) return rich(section(text, context));
  return [{ type: "context", elements: [{ type: "mrkdwn", text: marked, verbatim: true }] }];
}

function section(text: Text, context: RenderContext): RichTextSection {
  return { type: "rich_text_section", elements: richText(text, context) };
}

function rich(element: RichTextBlockElement): KnownBlock[] {
  return element.elements.length > 0 ? [{ type: "rich_text", elements: [element] }] : [];
}
