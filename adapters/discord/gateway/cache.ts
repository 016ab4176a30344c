import { ChannelFlags, type Client, type ClientOptions, type Guild, Options, Status } from "discord.js";
import type { GatewayCache } from "../directory/resources.ts";

/** Limits the SDK's caches to what permissions are computed from: servers, channels, roles and the bot's own member. */
export function cacheLimits(): Pick<ClientOptions, "makeCache"> {
  const onlyTheBot = {
    maxSize: 0,
    keepOverLimit: (item: { id: string; client: Client }) => item.id === item.client.user?.id,
  };
  return {
    makeCache: Options.cacheWithLimits({
      ApplicationCommandManager: 0,
      AutoModerationRuleManager: 0,
      DMMessageManager: 0,
      EntitlementManager: 0,
      GuildBanManager: 0,
      GuildEmojiManager: 0,
      GuildInviteManager: 0,
      GuildMemberManager: onlyTheBot,
      GuildMessageManager: 0,
      GuildScheduledEventManager: 0,
      GuildStickerManager: 0,
      MessageManager: 0,
      PresenceManager: 0,
      ReactionManager: 0,
      ReactionUserManager: 0,
      StageInstanceManager: 0,
      ThreadMemberManager: 0,
      UserManager: onlyTheBot,
      VoiceStateManager: 0,
    }),
  };
}

export function readCache(client: () => Client | undefined): GatewayCache {
  const isLive = (guild: Guild): boolean =>
    guild.client.isReady() && guild.available && guild.shard?.status === Status.Ready;

  return {
    channel(id) {
      const channel = client()?.channels.cache.get(id);
      if (!channel || channel.isDMBased() || !isLive(channel.guild)) return undefined;
      const overwrites = channel.isThread() ? [] : [...channel.permissionOverwrites.cache.values()];
      return {
        id,
        type: channel.type,
        server: channel.guildId,
        name: channel.name,
        parentId: channel.parentId,
        recipientId: null,
        locked: channel.isThread() && channel.locked === true,
        overwrites: overwrites.map(({ id, allow, deny }) => ({ id, allow: allow.bitfield, deny: deny.bitfield })),
        tags: channel.isThreadOnly() ? channel.availableTags : [],
        requiresTag: channel.flags.has(ChannelFlags.RequireTag),
      };
    },
    server(id) {
      const guild = client()?.guilds.cache.get(id);
      if (!guild || !isLive(guild)) return undefined;
      const roles = guild.roles.cache.map(({ id, name, mentionable, permissions }) => ({
        id,
        name,
        mentionable,
        permissions: permissions.bitfield,
      }));
      return { id, ownerId: guild.ownerId, roles };
    },
  };
}
