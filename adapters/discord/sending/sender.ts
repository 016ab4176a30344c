import { type APIMessage, ChannelType, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import type { ActionResult, Outgoing, Sender, SendFailure } from "../../../src/chat/platform.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { MINUTE, SECOND } from "../../../src/time.ts";
import { type Api, hasCode, nullOn, openDirectChannel } from "../api.ts";
import { type DiscordChannel, isForum, type Resources } from "../directory/resources.ts";
import { renderPost, threadName } from "../render/post.ts";
import { renderPrivate } from "../render/private.ts";
import type { WebhookMessages } from "../webhooks/messages.ts";
import { PUBLISH_PERMISSION } from "../webhooks/requirements.ts";
import { guardEmbeds } from "./embeds.ts";
import { BOT_REMOVED, toSendFailure } from "./failures.ts";
import { createFinder } from "./find.ts";
import { postInForum, removeFromForum } from "./forum.ts";

/** 45 a second, which leaves room under Discord's 50 for everything else. */
const GAP_MS = 22;

export function createSender(api: Api, resources: Resources, webhookMessages: WebhookMessages): Sender {
  const find = createFinder(api, resources, webhookMessages);
  const embeds = guardEmbeds(api, resources);

  async function attempt<T>(channel: ChannelRef, work: () => Promise<T>): Promise<T | SendFailure> {
    try {
      return await work();
    } catch (error) {
      const failure = toSendFailure(error);
      if (failure.kind !== "retry") resources.invalidate(channel.id);
      // Discord answers Missing Access both for a hidden channel and for a server that the bot has left.
      const removed = hasCode(error, Code.MissingAccess) && (await hasLeft(channel.server));
      return removed ? { kind: "gone", reason: BOT_REMOVED } : failure;
    }
  }

  async function hasLeft(server: string): Promise<boolean> {
    try {
      if (server) await api.call("GET", Routes.guildMember(server, await api.botId()));
      return false;
    } catch (error) {
      return hasCode(error, Code.UnknownGuild);
    }
  }

  /** Assumes that an uncached channel is a text channel, which saves a request for nearly every post. */
  async function post(channelId: string, outgoing: Outgoing): Promise<string> {
    const body = renderPost(outgoing.message, outgoing.pings);
    const sentByWebhook = await webhookMessages.send(channelId, outgoing, body);
    if (sentByWebhook) return sentByWebhook;
    async function inForum(forum: DiscordChannel): Promise<string> {
      // Checked beforehand, because the bot has no permission to delete a forum post that lost its embeds.
      await embeds.check(forum.id, body);
      return postInForum(api, forum, outgoing, body);
    }
    const cached = resources.cachedChannel(channelId);
    if (cached && isForum(cached)) return inForum(cached);
    try {
      return await embeds.send(channelId, body, outgoing.key);
    } catch (error) {
      if (!hasCode(error, Code.CannotSendMessagesInNonTextChannel, Code.CannotSendAMessageInAForumChannel)) throw error;
      const channel = await resources.channel(channelId);
      if (!isForum(channel)) throw error;
      return inForum(channel);
    }
  }

  async function edit(channelId: string, messageId: string, outgoing: Outgoing): Promise<ActionResult> {
    const channel = await resources.channel(channelId);
    const inForum = isForum(channel);
    const messageChannelId = inForum ? messageId : channelId;
    const body = { ...renderPost(outgoing.message, outgoing.pings), allowed_mentions: { parse: [] } };
    await embeds.check(channelId, body);
    // The follow's option may have been switched since the message was sent, so `sender` only says what to try first.
    async function patch(): Promise<unknown> {
      const asWebhook = (): Promise<boolean> => webhookMessages.change(channel, messageId, body);
      if (outgoing.sender && (await asWebhook())) return true;
      return api
        .call("PATCH", Routes.channelMessage(messageChannelId, messageId), body)
        .catch(async (error: unknown) => {
          if (hasCode(error, Code.CannotEditMessageAuthoredByAnotherUser) && (await asWebhook())) return true;
          throw error;
        });
    }
    try {
      if (!(await patch().catch(nullOn(Code.InvalidActionOnArchivedThread)))) {
        await api.call("PATCH", Routes.channel(messageChannelId), { archived: false });
        await patch();
      }
      return { kind: "done" };
    } catch (error) {
      // The error is about one post's thread, so it must not mark the whole forum as `gone` or `forbidden`.
      if (inForum && hasCode(error, Code.UnknownChannel, Code.ThreadLocked, Code.MissingPermissions)) {
        return { kind: "refused", reason: "The forum post was deleted or locked." };
      }
      throw error;
    }
  }

  async function openThread(channelId: string, messageId: string, title: string): Promise<ActionResult> {
    const { type } = await resources.channel(channelId);
    if (type !== ChannelType.GuildText && type !== ChannelType.GuildAnnouncement) return { kind: "done" };
    try {
      await api.call("POST", Routes.threads(channelId, messageId), { name: threadName(title) });
    } catch (error) {
      if (hasCode(error, Code.MissingPermissions)) {
        const reason = "The bot may not open threads. Give it Create Public Threads under Edit Channel, Permissions.";
        return { kind: "forbidden", reason };
      }
      if (!hasCode(error, Code.ThreadAlreadyCreatedForMessage)) throw error;
    }
    return { kind: "done" };
  }

  async function remove(channelId: string, messageId: string): Promise<ActionResult> {
    const channel = await resources.channel(channelId);
    try {
      if (isForum(channel)) await removeFromForum(api, messageId);
      else await api.call("DELETE", Routes.channelMessage(channelId, messageId)).catch(nullOn(Code.UnknownMessage));
    } catch (error) {
      if (!hasCode(error, Code.MissingPermissions) || !(await webhookMessages.change(channel, messageId))) throw error;
    }
    return { kind: "done" };
  }

  async function publish(channelId: string, messageId: string): Promise<ActionResult> {
    if ((await resources.channel(channelId)).type !== ChannelType.GuildAnnouncement) return { kind: "done" };
    try {
      await api.call("POST", Routes.channelMessageCrosspost(channelId, messageId));
    } catch (error) {
      if (hasCode(error, Code.MissingPermissions)) {
        const message = await api
          .call<APIMessage>("GET", Routes.channelMessage(channelId, messageId))
          .catch(() => null);
        if (message?.webhook_id) return { kind: "forbidden", reason: PUBLISH_PERMISSION };
      }
      if (!hasCode(error, Code.ThisMessageWasAlreadyCrossposted)) throw error;
    }
    return { kind: "done" };
  }

  return {
    pace: { gapMs: GAP_MS, per: "bot" },
    // The nonce makes an early second send safe. The searches are for forum posts, which have no nonce.
    lateArrival: { waitMs: 2 * SECOND, searchGapsMs: [30 * SECOND, 5 * MINUTE] },
    // A webhook takes no nonce at all.
    customLateArrival: { waitMs: 20 * SECOND, searchGapsMs: [10 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE] },
    send: (channel, outgoing) =>
      attempt(channel, async () => ({ kind: "sent", messageId: await post(channel.id, outgoing) })),
    find: (channel, unconfirmed) => attempt(channel, () => find(channel.id, unconfirmed)),
    edit: (channel, messageId, outgoing) => attempt(channel, () => edit(channel.id, messageId, outgoing)),
    openThread: (channel, messageId, title) => attempt(channel, () => openThread(channel.id, messageId, title)),

    remove: (channel, messageId) => attempt(channel, () => remove(channel.id, messageId)),
    publish: (channel, messageId) => attempt(channel, () => publish(channel.id, messageId)),

    async sendPrivate(account, message) {
      try {
        await api.call(
          "POST",
          Routes.channelMessages(await openDirectChannel(api, account.id)),
          renderPrivate(message),
        );
        return { kind: "done" };
      } catch (error) {
        return toSendFailure(error);
      }
    },
  };
}
