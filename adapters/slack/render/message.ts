import { randomUUID } from "node:crypto";
import type { KnownBlock } from "@slack/web-api";
import { type Block, type Message, spansOf } from "../../../src/chat/message.ts";
import type { Outgoing } from "../../../src/chat/platform.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { renderCard } from "./card.ts";
import { renderControls } from "./controls.ts";
import { asThumbnail } from "./pictures.ts";
import { asRichText, renderProse } from "./prose.ts";
import { escapeText, type RenderContext, toPlainText, webUrl } from "./text.ts";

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
  const isPreview = message.blocks.some((block) => block.kind === "card" && block.pictures);
  const blocks = renderBlocks(message.blocks, context)
    .map((block) => (isPreview && block.type === "image" && "image_url" in block ? asThumbnail(block) : block))
    // Slack refuses the whole message when it cannot download an image.
    .filter(({ type }) => type !== "image")
    // A new id each time, or Slack carries a menu's last choice over to the message that replaces it.
    .map((block) => (block.type === "actions" ? { ...block, block_id: PRIVATE_ROW + randomUUID() } : block));
  return { text: notification(opening), blocks };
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
  for (const block of blocks
    .map((each) => (each.kind === "card" || each.kind === "controls" ? each : asRichText(each)))
    .flatMap((each) => renderBlock(each, context))) {
    const last = merged.at(-1);
    if (last?.type === "rich_text" && block.type === "rich_text") last.elements.push(...block.elements);
    else merged.push(block);
  }
  return merged.slice(0, MAX_BLOCKS);
}

function renderBlock(block: Block, context: RenderContext): KnownBlock[] {
  switch (block.kind) {
    case "card":
      return renderCard(block, context);
    case "controls": {
      const elements = renderControls(block.controls);
      return elements.length > 0 ? [{ type: "actions", elements }] : [];
    }
    default:
      return renderProse(block, context);
  }
}
