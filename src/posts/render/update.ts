// The message that announces a change of an entry.
import type { Block, Card, Message, Span } from "../../chat/message.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import { truncate } from "../../text/truncate.ts";
import type { Post } from "../load.ts";
import { postControls } from "./controls.ts";
import { headline, linkedHeadline } from "./headline.ts";

const MAX_TITLE = 200;
const MAX_NEW_TEXT = 700;

/** What is new, as the `lead` of an `update` post. */
export function updateLead(title: string, sentences: string[]): Block[] {
  const lead: Block[] = title ? [{ kind: "text", text: `New title: ${truncate(title, MAX_TITLE)}` }] : [];
  const text = truncate(sentences.join(" "), MAX_NEW_TEXT);
  return text ? [...lead, { kind: "quote", text }] : lead;
}

/** After a refusal, the message is sent without its links. */
export function updateMessage(channel: ChannelRef, post: Post, card: Card): Message {
  const { id, options, lead, refusals, firstMessageId } = post;
  const isPlain = refusals > 0;
  const url = !isPlain && firstMessageId && PLATFORM_TRAITS[channel.platform].messageUrl?.(channel, firstMessageId);
  const title = isPlain ? headline(card, MAX_TITLE) : linkedHeadline(card, MAX_TITLE);
  const first: Span[] = url ? [" · ", { kind: "link", text: "First post", url }] : [];
  return {
    blocks: [
      { kind: "text", text: [{ kind: "strong", text: "Updated:" }, " ", title] },
      ...lead,
      { kind: "note", text: [card.feed, ...first] },
      ...(options.buttons === false ? [] : [postControls(id)]),
    ],
  };
}
