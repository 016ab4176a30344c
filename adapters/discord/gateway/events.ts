import {
  GatewayDispatchEvents as Event,
  type GatewayDispatchPayload,
  type GatewayMessageReactionRemoveDispatchData,
} from "discord.js";
import type { PlatformEvent } from "../../../src/chat/bot.ts";
import { retryRateLimited } from "../api.ts";
import type { Resources } from "../directory/resources.ts";
import { BOT_REMOVED, CHANNEL_DELETED } from "../sending/failures.ts";

const EMOJI = new Map<string, "bookmark" | "star">([
  ["🔖", "bookmark"],
  ["⭐", "star"],
]);

export async function readEvent(
  packet: GatewayDispatchPayload,
  botId: string | undefined,
  resources: Resources,
): Promise<PlatformEvent | undefined> {
  const platform = "discord";
  switch (packet.t) {
    case Event.MessageReactionAdd:
      // `message_author_id` cannot rule a message out: for a post under a feed's name, it is absent or a webhook's id.
      return readReaction(packet.d, true, resources);
    case Event.MessageReactionRemove:
      return readReaction(packet.d, false, resources);
    case Event.GuildDelete:
      // A server that is only unavailable comes back by itself.
      return packet.d.unavailable
        ? undefined
        : { kind: "access-lost", platform, server: packet.d.id, reason: BOT_REMOVED };
    case Event.ChannelDelete:
    case Event.ThreadDelete:
      return {
        kind: "access-lost",
        platform,
        server: packet.d.guild_id ?? "",
        channelId: packet.d.id,
        reason: CHANNEL_DELETED,
      };
    case Event.ChannelUpdate:
    case Event.ThreadUpdate:
      return { kind: "access-restored", platform, server: packet.d.guild_id ?? "", channelId: packet.d.id };
    case Event.GuildCreate:
      return packet.d.unavailable ? undefined : { kind: "access-restored", platform, server: packet.d.id };
    case Event.GuildRoleUpdate:
    case Event.GuildRoleDelete:
    case Event.ThreadListSync:
      return { kind: "access-restored", platform, server: packet.d.guild_id };
    case Event.GuildMemberUpdate:
      return packet.d.user.id === botId ? { kind: "access-restored", platform, server: packet.d.guild_id } : undefined;
    default:
      return undefined;
  }
}

async function readReaction(
  { emoji: { name }, guild_id, channel_id, message_id, user_id }: GatewayMessageReactionRemoveDispatchData,
  added: boolean,
  resources: Resources,
): Promise<PlatformEvent | undefined> {
  const emoji = EMOJI.get(name?.replace("\uFE0F", "") ?? "");
  if (!emoji) return undefined;
  // A forum post is recorded under the forum's id, but Discord reports its reactions in a thread that has the message's
  // id.
  const forumId =
    channel_id === message_id ? (await retryRateLimited(() => resources.channel(channel_id))).parentId : null;
  return {
    kind: "reaction",
    account: { platform: "discord", server: "", id: user_id },
    channel: { platform: "discord", server: guild_id ?? "", id: forumId ?? channel_id },
    messageId: message_id,
    emoji,
    added,
  };
}
