// Without the Embed Links permission, Discord accepts a message that has text or buttons and silently drops its embeds,
// which hold the entry.
import { type APIMessage, PermissionFlagsBits as Bit, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import { type Api, hasCode } from "../api.ts";
import { createAccess } from "../directory/access.ts";
import { hasPermission } from "../directory/permissions.ts";
import type { Resources } from "../directory/resources.ts";
import type { PostBody } from "../render/post.ts";
import { NO_EMBEDS, SendError } from "./failures.ts";

export interface EmbedGuard {
  /** Rejects when Discord would drop this message's embeds. It may take a few requests. */
  check(channelId: string, body: PostBody): Promise<void>;
  /**
   * Sends the message and returns its id, or rejects if its embeds were dropped. Checks permissions first only in a
   * channel where that has happened.
   */
  send(channelId: string, body: PostBody, nonce: string): Promise<string>;
}

const NONCE_TAKEN_MS = 30_000;

export function guardEmbeds(api: Api, resources: Resources): EmbedGuard {
  const channelsDroppingEmbeds = new Set<string>();

  async function wouldDrop(channelId: string): Promise<boolean> {
    const permissions = await createAccess(api, resources, await api.botId()).botPermissions(
      await resources.channel(channelId),
    );
    return hasPermission(permissions, Bit.ViewChannel) && !hasPermission(permissions, Bit.EmbedLinks);
  }

  async function check(channelId: string, { embeds }: PostBody): Promise<void> {
    if (embeds.length > 0 && (await wouldDrop(channelId))) throw new SendError(NO_EMBEDS);
  }

  async function send(channelId: string, body: PostBody, nonce: string): Promise<string> {
    if (channelsDroppingEmbeds.has(channelId)) await check(channelId, body);
    const withNonce = { ...body, nonce, enforce_nonce: true };
    const { id, embeds } = await api.call<APIMessage>("POST", Routes.channelMessages(channelId), withNonce);
    if (body.embeds.length === 0) return id;
    if (embeds.length === 0) {
      channelsDroppingEmbeds.add(channelId);
      resources.invalidate(channelId);
      const route = Routes.channelMessage(channelId, id);
      if (await wouldDrop(channelId)) {
        // A failed delete is ignored: the send must fail with NO_EMBEDS, so that the post is retried.
        await api.call("DELETE", route).catch(() => {});
        throw new SendError(NO_EMBEDS);
      }
      // The permission is back, and Discord answered the nonce with the embed-less message of an earlier attempt.
      await api.call("PATCH", route, { ...body, allowed_mentions: { parse: [] } });
    }
    channelsDroppingEmbeds.delete(channelId);
    return id;
  }

  return {
    check,
    send: (channelId, body, nonce) =>
      send(channelId, body, nonce).catch((error: unknown) => {
        // For a few minutes Discord still maps the nonce to the message that `send` deleted, and answers Unknown
        // Message.
        throw hasCode(error, Code.UnknownMessage) ? new SendError({ kind: "retry", afterMs: NONCE_TAKEN_MS }) : error;
      }),
  };
}
