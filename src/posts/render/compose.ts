import { hash } from "node:crypto";
import { spansOf } from "../../chat/message.ts";
import type { Outgoing } from "../../chat/platform.ts";
import { type ChannelRef, formatChannel } from "../../chat/refs.ts";
import { truncate } from "../../text/truncate.ts";
import type { Batch } from "../batch.ts";
import type { Post } from "../load.ts";
import { headline } from "./headline.ts";
import { FALLBACK_LAYOUTS } from "./layouts.ts";
import { listMessage, listTitle } from "./list.ts";
import { pingsOf } from "./mentions.ts";
import { customSenderOf } from "./sender.ts";
import { updateMessage } from "./update.ts";

const MAX_TITLE = 200;

export const MAX_REFUSALS = FALLBACK_LAYOUTS.length;

/** Renders a batch as one message. The `key` must stay the same across releases, as it is Discord's nonce. */
export function compose(channel: ChannelRef, batch: Batch): Outgoing {
  const { posts, list } = batch;
  const [post] = posts;
  // Every post is in the key: Discord would answer a longer list under an earlier one's nonce without posting it.
  const parts = [formatChannel(channel), post.queuedAt, ...posts.map(({ id }) => id)];
  const common = {
    key: hash("sha1", parts.join(" ")).slice(0, 24),
    pings: pingsOf(posts),
    categories: post.categories,
    sender: customSenderOf(batch),
  };
  if (list) return { ...common, categories: [], title: listTitle(batch), message: listMessage(batch) };
  if (!post.card) return { ...common, title: noticeTitle(post), message: { blocks: post.lead } };
  if (post.kind === "update") {
    const title = `Updated: ${headline(post.card, MAX_TITLE)}`;
    return { ...common, title, message: updateMessage(channel, post, post.card) };
  }
  const layout = FALLBACK_LAYOUTS[Math.min(post.refusals, MAX_REFUSALS - 1)] as (typeof FALLBACK_LAYOUTS)[number];
  return { ...common, title: headline(post.card, MAX_TITLE), message: layout(post, post.card) };
}

function noticeTitle({ lead }: Post): string {
  const words = lead
    .flatMap((block) => ("text" in block ? spansOf(block.text) : []))
    .map((span) => {
      if (typeof span === "string") return span;
      if (span.kind === "mention") return span.mention.name;
      return span.kind === "command" ? `/${span.name}` : "text" in span ? span.text : "";
    });
  return truncate(words.join(""), MAX_TITLE);
}
