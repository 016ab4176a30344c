import { AllowedMentionsTypes, type APIAllowedMentions, type APIEmbed, embedLength, MessageFlags } from "discord.js";
import type { Mention, Message } from "../../../src/chat/message.ts";
import { ACCENT, cardEmbeds } from "./card.ts";
import { type Row, renderRows } from "./controls.ts";
import { markdown, renderMention } from "./markdown.ts";
import { plainLine } from "./truncate.ts";

export interface PostBody {
  content: string;
  embeds: APIEmbed[];
  components: Row[];
  flags: number;
  allowed_mentions: APIAllowedMentions;
}

const MAX_CONTENT = 2000;
const MAX_DESCRIPTION = 4096;
const MAX_EMBEDS_TOTAL = 6000;
const MAX_ROWS = 5;
/** As many mentions as fit into `MAX_CONTENT`. */
const MAX_PINGS = 80;

/** Every field is always there, so that an edit also clears what is no longer wanted. */
export function renderPost({ blocks, preview = false }: Message, pings: Mention[], wholeLabels = false): PostBody {
  const textBlocks = blocks.filter((block) => block.kind !== "card" && block.kind !== "controls");
  const card = blocks.find((block) => block.kind === "card");
  const embeds = card ? cardEmbeds(card) : [];
  const allowed = pings.slice(0, MAX_PINGS);

  let content = markdown(textBlocks, MAX_DESCRIPTION, { preview, wholeLabels });
  if (content.length > MAX_CONTENT) {
    const maxLength = Math.min(MAX_DESCRIPTION, MAX_EMBEDS_TOTAL - embedLength(embeds[0] ?? {}));
    embeds.unshift({
      color: embeds[0]?.color ?? ACCENT,
      description: markdown(textBlocks, maxLength, { wholeLabels: true }),
    });
    // A mention in an embed notifies nobody.
    content = allowed
      .map(renderMention)
      .filter((mention) => content.includes(mention))
      .join(" ");
  }

  const ids = new Set<string>();
  const rows = blocks.flatMap((block) => (block.kind === "controls" ? renderRows(block.controls, ids) : []));
  return {
    content,
    embeds,
    components: rows.slice(0, MAX_ROWS),
    // SuppressEmbeds turns off link previews, but would hide the message's own embeds too.
    flags: preview || embeds.length > 0 ? 0 : MessageFlags.SuppressEmbeds,
    allowed_mentions: allowMentions(allowed),
  };
}

function allowMentions(pings: Mention[]): APIAllowedMentions {
  const ids = (kind: Mention["kind"]): string[] => [
    ...new Set(pings.filter((ping) => ping.kind === kind).map(({ id }) => id)),
  ];
  const everyone = pings.some(({ kind }) => kind === "everyone" || kind === "here");
  return { parse: everyone ? [AllowedMentionsTypes.Everyone] : [], roles: ids("role"), users: ids("person") };
}

export function threadName(title: string): string {
  return plainLine(title, 100) || "Untitled";
}
