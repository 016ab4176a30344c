// Private messages use Components V2, in which rows of controls can stand between texts.

import {
  type APIAllowedMentions,
  type APIMessage,
  type APIMessageTopLevelComponent,
  type APITextDisplayComponent,
  ComponentType,
  MessageFlags,
} from "discord.js";
import type { Block, Message, Prose } from "../../../src/chat/message.ts";
import { cardGallery, cardTextBlocks, colorOf } from "./card.ts";
import { renderRows } from "./controls.ts";
import { markdown } from "./markdown.ts";

type Component = APIMessageTopLevelComponent;

export interface PrivateBody {
  flags: number;
  components: Component[];
  allowed_mentions: APIAllowedMentions;
}

const MAX_COMPONENTS = 40;
const MAX_TEXT = 4000;
const TEXT_DIVIDER: Block = { kind: "note", text: "───" };

/**
 * Posts never use Components V2, so that flag also identifies the bot's private messages in a DM, which are not
 * ephemeral.
 */
export function isPrivate({ flags = 0 as MessageFlags }: APIMessage): boolean {
  return (flags & (MessageFlags.Ephemeral | MessageFlags.IsComponentsV2)) !== 0;
}

export function renderPrivate({ blocks }: Message, fileName?: string): PrivateBody {
  const file: Component[] = fileName ? [{ type: ComponentType.File, file: { url: `attachment://${fileName}` } }] : [];
  const maxComponents = MAX_COMPONENTS - file.length;
  let components = layOut(blocks);
  // A Separator counts towards `MAX_COMPONENTS`, so a message with too many draws its dividers as text.
  if (countComponents(components) > maxComponents)
    components = layOut(blocks.map((block) => (block.kind === "divider" ? TEXT_DIVIDER : block)));
  while (countComponents(components) > maxComponents) components.pop();
  return { flags: MessageFlags.IsComponentsV2, components: [...components, ...file], allowed_mentions: { parse: [] } };
}

function layOut(blocks: Block[]): Component[] {
  const components: Component[] = [];
  const ids = new Set<string>();
  let pending: Prose[] = [];
  let charsLeft = MAX_TEXT;

  function text(textBlocks: Prose[]): APITextDisplayComponent[] {
    const content = markdown(textBlocks, charsLeft);
    charsLeft -= content.length;
    return content ? [{ type: ComponentType.TextDisplay, content }] : [];
  }

  for (const block of blocks) {
    // Only a post's card has these, and its preview must show them.
    if (block.kind === "card" && (block.pictures || block.color)) {
      components.push(...text(pending));
      pending = [];
      const inner = [...text(cardTextBlocks(block)), ...cardGallery(block)];
      if (inner.length > 0)
        components.push({ type: ComponentType.Container, accent_color: colorOf(block), components: inner });
      continue;
    }
    if (block.kind !== "controls" && block.kind !== "divider") {
      pending.push(...(block.kind === "card" ? cardTextBlocks(block) : [block]));
      continue;
    }
    components.push(...text(pending));
    pending = [];
    if (block.kind === "controls") components.push(...renderRows(block.controls, ids));
    else components.push({ type: ComponentType.Separator });
  }
  return [...components, ...text(pending)];
}

function countComponents(components: object[]): number {
  return components.reduce<number>((sum, component) => {
    const inner = "components" in component ? countComponents(component.components as object[]) : 0;
    return sum + 1 + inner;
  }, 0);
}
