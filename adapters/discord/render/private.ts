// Private messages use Components V2, in which rows of controls can stand between texts.
import {
  type APIAllowedMentions,
  type APIMessage,
  type APIMessageTopLevelComponent,
  ComponentType,
  MessageFlags,
} from "discord.js";
import type { Block, Message } from "../../../src/chat/message.ts";
import { cardProse } from "./card.ts";
import { renderRows } from "./controls.ts";
import type { Prose } from "./fit.ts";
import { markdown } from "./markdown.ts";

type Part = APIMessageTopLevelComponent;

export interface PrivateBody {
  flags: number;
  components: Part[];
  allowed_mentions: APIAllowedMentions;
}

const MAX_COMPONENTS = 40;
const MAX_TEXT = 4000;
const RULE: Block = { kind: "note", text: "───" };

/** No post uses Components V2, so that flag also marks the bot's own notes in a DM. */
export function isPrivate({ flags = 0 as MessageFlags }: APIMessage): boolean {
  return (flags & (MessageFlags.Ephemeral | MessageFlags.IsComponentsV2)) !== 0;
}

export function renderPrivate({ blocks }: Message, fileName?: string): PrivateBody {
  const file: Part[] = fileName ? [{ type: ComponentType.File, file: { url: `attachment://${fileName}` } }] : [];
  const room = MAX_COMPONENTS - file.length;
  let parts = layOut(blocks);
  // A rule counts as a component, so a crowded message draws it as text.
  if (count(parts) > room) parts = layOut(blocks.map((block) => (block.kind === "divider" ? RULE : block)));
  while (count(parts) > room) parts.pop();
  return { flags: MessageFlags.IsComponentsV2, components: [...parts, ...file], allowed_mentions: { parse: [] } };
}

function layOut(blocks: Block[]): Part[] {
  const parts: Part[] = [];
  const ids = new Set<string>();
  let run: Prose[] = [];
  let room = MAX_TEXT;

  function text(prose: Prose[]): Part[] {
    const content = markdown(prose, room);
    room -= content.length;
    return content ? [{ type: ComponentType.TextDisplay, content }] : [];
  }

  for (const block of blocks) {
    if (block.kind !== "controls" && block.kind !== "divider") {
      run.push(...(block.kind === "card" ? cardProse(block) : [block]));
      continue;
    }
    parts.push(...text(run));
    run = [];
    if (block.kind === "controls") parts.push(...renderRows(block.controls, ids));
    else parts.push({ type: ComponentType.Separator });
  }
  return [...parts, ...text(run)];
}

function count(parts: object[]): number {
  return parts.reduce<number>((sum, part) => {
    const inner = "components" in part ? count(part.components as object[]) : 0;
    return sum + 1 + inner;
  }, 0);
}
