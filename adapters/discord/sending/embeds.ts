// Without Embed Links, Discord takes a message that has text or buttons and silently drops its embeds: the entry itself.
import { type APIMessage, PermissionFlagsBits as Bit, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import { type Api, hasCode } from "../api.ts";
import { createAccess } from "../directory/access.ts";
import { has } from "../directory/permissions.ts";
import type { Places } from "../directory/places.ts";
import type { PostBody } from "../render/post.ts";
import { NO_EMBEDS, Setback } from "./failures.ts";

export interface Embeds {
  /** Rejects when Discord would drop this message's embeds. It may take a few requests. */
  check(channelId: string, body: PostBody): Promise<void>;
  /** Gives the id of a message that has its embeds. It looks nothing up until Discord has dropped some there. */
  send(channelId: string, body: PostBody, nonce: string): Promise<string>;
}

const NONCE_TAKEN_MS = 30_000;

export function guardEmbeds(api: Api, places: Places): Embeds {
  const dropping = new Set<string>();

  async function wouldDrop(channelId: string): Promise<boolean> {
    const permissions = await createAccess(api, places, await api.botId()).ofBot(await places.channel(channelId));
    return has(permissions, Bit.ViewChannel) && !has(permissions, Bit.EmbedLinks);
  }

  async function check(channelId: string, { embeds }: PostBody): Promise<void> {
    if (embeds.length > 0 && (await wouldDrop(channelId))) throw new Setback(NO_EMBEDS);
  }

  async function send(channelId: string, body: PostBody, nonce: string): Promise<string> {
    if (dropping.has(channelId)) await check(channelId, body);
    const once = { ...body, nonce, enforce_nonce: true };
    const { id, embeds } = await api.call<APIMessage>("POST", Routes.channelMessages(channelId), once);
    if (body.embeds.length === 0) return id;
    if (embeds.length === 0) {
      dropping.add(channelId);
      places.forget(channelId);
      const route = Routes.channelMessage(channelId, id);
      if (await wouldDrop(channelId)) {
        // An empty message that stays does less harm than a post that counts as sent.
        await api.call("DELETE", route).catch(() => {});
        throw new Setback(NO_EMBEDS);
      }
      // The permission is back, and the nonce has brought up the message of an earlier try.
      await api.call("PATCH", route, { ...body, allowed_mentions: { parse: [] } });
    }
    dropping.delete(channelId);
    return id;
  }

  return {
    check,
    send: (channelId, body, nonce) =>
      send(channelId, body, nonce).catch((error: unknown) => {
        // For a few minutes, the nonce still names the message that was deleted.
        throw hasCode(error, Code.UnknownMessage) ? new Setback({ kind: "retry", afterMs: NONCE_TAKEN_MS }) : error;
      }),
  };
}
