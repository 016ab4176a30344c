import type { ReadBackResult, StoredMessage } from "../../src/chat/platform.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import { NOT_INSTALLED, toSendFailure } from "./failures.ts";
import type { Workspaces } from "./workspaces.ts";

/** A block, or an element at any depth within one. */
interface Part {
  type?: string;
  text?: string | Part;
  url?: string;
  /** Of an `emoji` element. */
  name?: string;
  /** Of a `plain_text` object: whether `:name:` is drawn as an emoji. */
  emoji?: boolean;
}

export async function readBack(workspaces: Workspaces, channel: ChannelRef, ts: string): Promise<ReadBackResult> {
  try {
    const workspace = await workspaces.find(channel.server);
    if (!workspace) return { kind: "gone", reason: NOT_INSTALLED };
    const only = { oldest: ts, latest: ts, inclusive: true, limit: 1 };
    const { messages } = await workspace.client.conversations.history({ channel: channel.id, ...only });
    const message = messages?.find((each) => each.ts === ts);
    if (!message) return { kind: "absent" };
    return { kind: "found", message: toStored(partsOf(message.blocks), message.attachments?.length ?? 0) };
  } catch (error) {
    return toSendFailure(error);
  }
}

function partsOf(value: unknown): Part[] {
  if (typeof value !== "object" || value === null) return [];
  return [...("type" in value ? [value as Part] : []), ...Object.values(value).flatMap(partsOf)];
}

function toStored(parts: Part[], previews: number): StoredMessage {
  const ofType = (wanted: string): Part[] => parts.filter(({ type }) => type === wanted);
  return {
    text: parts
      .flatMap(({ text, url, name }) => [text, url, name && `:${name}:`])
      .filter((piece) => typeof piece === "string")
      .join("\n"),
    buttons: ofType("button").map(({ text }) => toButton(text as Part)),
    menus: ofType("static_select").length,
    pictures: ofType("image").length,
    previews,
  };
}

/** Slack may store an emoji as its `:name:`. */
function toButton({ text, emoji }: Part): StoredMessage["buttons"][number] {
  const label = String(text);
  return { label, hasEmoji: /\p{Extended_Pictographic}/u.test(label) || (emoji !== false && /:[\w+-]+:/.test(label)) };
}
