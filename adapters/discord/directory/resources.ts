import {
  type APIChannel,
  type APIGuild,
  type APIGuildMember,
  ChannelFlags,
  ChannelType,
  RESTJSONErrorCodes as Code,
  Routes,
} from "discord.js";
import { LRUCache } from "lru-cache";
import { type Api, nullOn } from "../api.ts";
import { createWebhooks, type Webhooks } from "../webhooks/registry.ts";

/** What the bot needs to know of a channel, thread, forum or DM. */
export interface DiscordChannel {
  id: string;
  type: ChannelType;
  /** Empty for a DM. */
  server: string;
  name: string;
  parentId: string | null;
  /** The person at the other end of a DM. */
  recipientId: string | null;
  locked: boolean;
  overwrites: { id: string; allow: bigint; deny: bigint }[];
  tags: { id: string; name: string; moderated: boolean }[];
  requiresTag: boolean;
}

interface Role {
  id: string;
  name: string;
  permissions: bigint;
  mentionable: boolean;
}

export interface Server {
  id: string;
  ownerId: string;
  roles: Role[];
}

export interface Member {
  id: string;
  name: string;
  roles: string[];
  timedOut: boolean;
}

/** The channels and servers that the gateway keeps up to date. Every lookup misses while it is disconnected. */
export interface GatewayCache {
  channel(id: string): DiscordChannel | undefined;
  server(id: string): Server | undefined;
}

/** Reads channels, servers and members: from the gateway's cache where it can, and otherwise from the REST API. */
export interface Resources {
  /** From the gateway's cache or a recent fetch. Makes no request. */
  cachedChannel(channelId: string): DiscordChannel | undefined;
  /** Rejects with Discord's error for a channel that is deleted or hidden. */
  channel(id: string): Promise<DiscordChannel>;
  invalidate(channelId: string): void;
  server(id: string): Promise<Server>;
  member(server: string, userId: string): Promise<Member | null>;
  webhooks: Webhooks;
}

/** The kinds of channel that a picker offers. Media channels take posts too, but Discord's schema lacks their type. */
export const POSTABLE_TYPES = [
  ChannelType.GuildText,
  ChannelType.GuildAnnouncement,
  ChannelType.GuildForum,
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
  ChannelType.AnnouncementThread,
  ChannelType.GuildVoice,
  ChannelType.GuildStageVoice,
] as const;

export function isVoice({ type }: DiscordChannel): boolean {
  return type === ChannelType.GuildVoice || type === ChannelType.GuildStageVoice;
}

export function isForum({ type }: DiscordChannel): boolean {
  return type === ChannelType.GuildForum || type === ChannelType.GuildMedia;
}

export function isThread({ type }: DiscordChannel): boolean {
  return [ChannelType.PublicThread, ChannelType.PrivateThread, ChannelType.AnnouncementThread].includes(type);
}

export function isSnowflake(text: string): boolean {
  return /^\d{1,20}$/.test(text) && BigInt(text) < 2n ** 63n;
}

/**
 * How long a fetched channel is cached: enough for a run of posts to one forum, yet a revoked permission is soon
 * noticed.
 */
const CHANNEL_TTL_MS = 10_000;
const MAX_CACHED_CHANNELS = 1000;

export function createResources(api: Api, cache: GatewayCache): Resources {
  const fetched = new LRUCache<string, DiscordChannel>({ max: MAX_CACHED_CHANNELS, ttl: CHANNEL_TTL_MS });
  const cachedChannel = (id: string): DiscordChannel | undefined => cache.channel(id) ?? fetched.get(id);

  async function fetchChannel(id: string): Promise<DiscordChannel> {
    const channel = readChannel(await api.call<APIChannel>("GET", Routes.channel(id)));
    fetched.set(id, channel);
    return channel;
  }

  async function fetchServer(id: string): Promise<Server> {
    const guild = await api.call<APIGuild>("GET", Routes.guild(id));
    const roles = guild.roles.map((role) => ({ ...role, permissions: BigInt(role.permissions) }));
    return { id, ownerId: guild.owner_id, roles };
  }

  return {
    cachedChannel,
    webhooks: createWebhooks(api),
    channel: async (id) => cachedChannel(id) ?? fetchChannel(id),
    invalidate: (id) => void fetched.delete(id),
    server: async (id) => cache.server(id) ?? fetchServer(id),
    // Members are never cached: without a privileged intent the gateway reports no change to them.
    async member(server, userId) {
      if (!isSnowflake(server) || !isSnowflake(userId)) return null;
      const member = await api
        .call<APIGuildMember>("GET", Routes.guildMember(server, userId))
        .catch(nullOn(Code.UnknownMember, Code.UnknownUser, Code.UnknownGuild, Code.MissingAccess));
      return member && readMember(member);
    },
  };
}

export function readMember({ user, nick, roles, communication_disabled_until: until }: APIGuildMember): Member {
  return {
    id: user.id,
    name: nick ?? user.global_name ?? user.username,
    roles,
    timedOut: Date.parse(until ?? "") > Date.now(),
  };
}

function readChannel(channel: APIChannel): DiscordChannel {
  const recipient = "recipients" in channel ? channel.recipients?.[0] : undefined;
  const overwrites = ("permission_overwrites" in channel && channel.permission_overwrites) || [];
  return {
    id: channel.id,
    type: channel.type,
    server: ("guild_id" in channel && channel.guild_id) || "",
    name: channel.name ?? recipient?.username ?? "",
    parentId: ("parent_id" in channel && channel.parent_id) || null,
    recipientId: recipient?.id ?? null,
    locked: ("thread_metadata" in channel && channel.thread_metadata?.locked) || false,
    overwrites: overwrites.map(({ id, allow, deny }) => ({ id, allow: BigInt(allow), deny: BigInt(deny) })),
    tags: ("available_tags" in channel && channel.available_tags) || [],
    requiresTag: Boolean((channel.flags ?? 0) & ChannelFlags.RequireTag),
  };
}
