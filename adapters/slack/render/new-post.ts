import type { KnownBlock } from "@slack/web-api";
import { spansOf } from "../../../src/chat/message.ts";
import type { Outgoing } from "../../../src/chat/platform.ts";
import { renderPost } from "./message.ts";
import { mrkdwn } from "./text.ts";

/**
 * A post as it is first sent. Slack promises a preview of any link only in a message's own mrkdwn text, and within
 * blocks only of media. So a post that is to be previewed has no blocks unless it needs them, for buttons, pings or text
 * that mrkdwn would misread. An edit cannot take this form, as Slack lets no rich text be replaced with other blocks.
 */
export function renderNewPost(
  outgoing: Outgoing,
  commandPrefix: string,
): { text: string; blocks?: KnownBlock[]; mrkdwn: boolean } {
  const { message, pings } = outgoing;
  const content = renderPost(outgoing, commandPrefix);
  if (!message.preview) return { ...content, mrkdwn: false };

  const lines = message.blocks.map((block) =>
    block.kind === "text" ? mrkdwn(block.text, { commandPrefix, pings }) : null,
  );
  // Only `verbatim`, which a message's own text lacks, keeps Slack from reading a bare @name.
  if (lines.every((line) => line && !/(?<!\S)@/.test(line))) return { text: lines.join("\n"), mrkdwn: true };

  const blocks = message.blocks.flatMap((block, index): KnownBlock[] => {
    const text = lines[index];
    const hasUrl =
      block.kind === "text" && spansOf(block.text).some((span) => typeof span !== "string" && span.kind === "url");
    if (text && hasUrl) return [{ type: "section", text: { type: "mrkdwn", text, verbatim: true } }];
    return renderPost({ ...outgoing, message: { blocks: [block] } }, commandPrefix).blocks;
  });
  return { text: content.text, blocks, mrkdwn: true };
}
