// The messages of the application's webhooks. The bot's own token can neither read their content nor change them.
import { type APIMessage, PermissionFlagsBits as Bit, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import type { Outgoing } from "../../../src/chat/platform.ts";
import { type Api, hasCode, nullOn } from "../api.ts";
import { type Access, createAccess } from "../directory/access.ts";
import { hasPermission } from "../directory/permissions.ts";
import { type DiscordChannel, isForum, isThread, type Resources } from "../directory/resources.ts";
import { type PostBody, threadName } from "../render/post.ts";
import { embedUrl } from "../render/urls.ts";
import { SendError } from "../sending/failures.ts";
import { chooseTags, withThreadLinks } from "../sending/forum.ts";
import type { Webhook } from "./registry.ts";
import { unmetRequirement, webhookChannelId, webhookName } from "./requirements.ts";

export interface WebhookMessages {
  /** Returns the message's id, or null when nothing was posted and the bot is to send it under its own name. */
  send(channelId: string, outgoing: Outgoing, body: PostBody): Promise<string | null>;
  /** A message from the history, with its content. Null when its webhook can no longer reach it. */
  read(channel: DiscordChannel, message: APIMessage): Promise<APIMessage | null>;
  /** Edits the message, or without `body` deletes it. False when no webhook sent it, as far as the bot can see. */
  change(channel: DiscordChannel, messageId: string, body?: PostBody): Promise<boolean>;
}

const OUT_OF_REACH = "The webhook that sent the message was deleted or moved, or the bot lacks Manage Webhooks.";

export function createWebhookMessages(api: Api, resources: Resources): WebhookMessages {
  const { webhooks } = resources;
  let access: Access | undefined;

  async function botPermissions(channel: DiscordChannel): Promise<bigint> {
    access ??= createAccess(api, resources, await api.botId());
    return access.botPermissions(channel);
  }

  async function callAbout<T>(
    method: "GET" | "PATCH" | "DELETE",
    channel: DiscordChannel,
    message: APIMessage,
    body?: PostBody,
  ): Promise<T | null> {
    const [id = "", homeId] = [message.webhook_id, webhookChannelId(channel)];
    if (!webhooks.known(id) && hasPermission(await botPermissions(channel), Bit.ManageWebhooks)) {
      await webhooks.refresh(homeId).catch(nullOn(Code.MissingPermissions, Code.TwoFactorAuthenticationIsRequired));
    }
    const query = new URLSearchParams({
      ...(message.channel_id !== homeId && { thread_id: message.channel_id }),
      ...(body && { with_components: "true" }),
    });
    const webhook = webhooks.known(id);
    if (!webhook) return null;
    return webhook
      .call<T>(method, `/messages/${message.id}?${query}`, body)
      .catch(nullOn(Code.UnknownMessage, Code.UnknownChannel));
  }

  /** Whether the message is in `channel`. One that is not, as its webhook was moved since the listing, is deleted. */
  async function keepIfInPlace(webhook: Webhook, channel: DiscordChannel, message: APIMessage): Promise<boolean> {
    const openedThread = message.channel_id === message.id;
    const landedIn = openedThread
      ? (await resources.channel(message.id).catch(() => null))?.parentId
      : message.channel_id;
    if (landedIn === channel.id || !landedIn) return true;
    // A failed delete is ignored, since the post must still reach its own channel.
    await webhook
      .call("DELETE", `/messages/${message.id}${openedThread ? `?thread_id=${message.id}` : ""}`)
      .catch(() => {});
    return false;
  }

  return {
    async send(channelId, { sender, title, categories }, body) {
      if (!sender) return null;
      const channel = await resources.channel(channelId);
      if (channel.locked || unmetRequirement(webhooks, channel, await botPermissions(channel), sender.name))
        return null;
      const webhook = await webhooks.ensure(webhookChannelId(channel));
      if (!webhook) return null;
      const username = webhookName(sender.name);
      const query = `?wait=true&with_components=true${isThread(channel) ? `&thread_id=${channelId}` : ""}`;
      try {
        const message = await webhook.call<APIMessage>("POST", query, {
          ...body,
          username,
          avatar_url: embedUrl(sender.icon),
          ...(isForum(channel) && {
            content: withThreadLinks(body.content, channel.id),
            thread_name: threadName(title),
            applied_tags: chooseTags(channel, categories),
          }),
        });
        return message && (await keepIfInPlace(webhook, channel, message)) ? message.id : null;
      } catch (error) {
        if (hasCode(error, Code.InvalidFormBodyOrContentType) && /\busername\b/i.test((error as Error).message)) {
          webhooks.refusedNames.set(username, true);
          return null;
        }
        // A webhook that was just moved gives these too, so the bot's own send is left to judge the channel.
        const wrongPlace = [
          Code.UnknownChannel,
          Code.MissingAccess,
          Code.MissingPermissions,
          Code.WebhooksPostedToForumChannelsMustHaveAThreadNameOrThreadId,
          Code.WebhooksCanOnlyCreateThreadsInForumChannels,
        ];
        return nullOn(...wrongPlace)(error);
      }
    },

    read: (channel, message) => callAbout<APIMessage>("GET", channel, message),

    async change(channel, messageId, body) {
      const message = await api
        .call<APIMessage>("GET", Routes.channelMessage(isForum(channel) ? messageId : channel.id, messageId))
        .catch(nullOn(Code.MissingAccess, Code.MissingPermissions));
      if (!message?.webhook_id) return false;
      if ((await callAbout(body ? "PATCH" : "DELETE", channel, message, body)) !== null) return true;
      throw new SendError({ kind: "refused", reason: OUT_OF_REACH });
    },
  };
}
