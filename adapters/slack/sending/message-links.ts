import type { WebClient } from "@slack/web-api";
import { type Span, spansOf } from "../../../src/chat/message.ts";
import type { Outgoing } from "../../../src/chat/platform.ts";
import { SLACK_ARCHIVES } from "../../../src/chat/traits.ts";

/** Points an update's link to its first post at the workspace's own address, which in GovSlack is not under slack.com. */
export async function withWorkspaceLinks(client: WebClient, outgoing: Outgoing): Promise<Outgoing> {
  const { message } = outgoing;
  if (!message.blocks.some((block) => block.kind === "note" && spansOf(block.text).some(isMessageLink)))
    return outgoing;
  // The post matters more than its link.
  const workspace = await client.auth.test().catch(() => null);
  const archives = URL.parse("/archives/", workspace?.url)?.href;
  if (!archives) return outgoing;
  const move = (span: Span): Span =>
    isMessageLink(span) ? { ...span, url: archives + span.url.slice(SLACK_ARCHIVES.length) } : span;
  const blocks = message.blocks.map((block) =>
    block.kind === "note" ? { ...block, text: spansOf(block.text).map(move) } : block,
  );
  return { ...outgoing, message: { ...message, blocks } };
}

function isMessageLink(span: Span): span is Extract<Span, { kind: "link" }> {
  return typeof span !== "string" && span.kind === "link" && span.url.startsWith(SLACK_ARCHIVES);
}
