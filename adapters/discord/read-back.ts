import { type APIMessage, RESTJSONErrorCodes as Code, ComponentType, EmbedType, Routes } from "discord.js";
import type { ReadBackResult, StoredMessage } from "../../src/chat/platform.ts";
import { type Api, hasCode } from "./api.ts";
import { isForum, type Resources } from "./directory/resources.ts";
import { toSendFailure } from "./sending/failures.ts";
import type { WebhookMessages } from "./webhooks/messages.ts";

const NO_HISTORY = "The bot may not read the channel. Give it Read Message History under Edit Channel, Permissions.";

export async function readBack(
  api: Api,
  resources: Resources,
  webhookMessages: WebhookMessages,
  channelId: string,
  messageId: string,
): Promise<ReadBackResult> {
  try {
    const channel = await resources.channel(channelId);
    // A forum post is a thread, and its first message has the thread's id.
    const holder = isForum(channel) ? messageId : channelId;
    const seen = await api.call<APIMessage>("GET", Routes.channelMessage(holder, messageId));
    const whole = seen.webhook_id ? await webhookMessages.read(channel, seen) : null;
    return { kind: "found", message: toStored(whole ?? seen) };
  } catch (error) {
    if (hasCode(error, Code.UnknownMessage, Code.UnknownChannel)) return { kind: "absent" };
    if (hasCode(error, Code.MissingAccess, Code.MissingPermissions)) return { kind: "forbidden", reason: NO_HISTORY };
    return toSendFailure(error);
  }
}

function toStored({ content, embeds, components = [] }: APIMessage): StoredMessage {
  const own = embeds.filter(({ type = EmbedType.Rich }) => type === EmbedType.Rich);
  const controls = components.flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []));
  return {
    text: [content, ...own.flatMap(({ title, url, description }) => [title, url, description])]
      .filter(Boolean)
      .join("\n"),
    buttons: controls.flatMap((control) =>
      "label" in control
        ? { label: [control.emoji?.name, control.label].join(" ").trim(), hasEmoji: Boolean(control.emoji) }
        : [],
    ),
    menus: controls.filter(({ type }) => type === ComponentType.StringSelect).length,
    pictures: own.filter(({ image, thumbnail }) => image ?? thumbnail).length,
    previews: embeds.length - own.length,
  };
}
