import { PermissionFlagsBits as Bit, ChannelType, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import { LRUCache } from "lru-cache";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { type Api, nullOn } from "../api.ts";
import { hasPermission, permissionsIn } from "./permissions.ts";
import { type DiscordChannel, isSnowflake, isThread, type Member, type Resources, type Server } from "./resources.ts";

/** The channel, member and permissions from an interaction's payload, which are fresher than any cache. */
export interface InteractionContext {
  channel: ChannelRef;
  member: Member | null;
  permissions: bigint;
  botPermissions: bigint;
}

/** Resolves channels, and the permissions that one user and the bot have in them. */
export interface Access {
  /** Null when the bot cannot see the channel, or it is not in the server named. */
  channel(ref: ChannelRef): Promise<DiscordChannel | null>;
  member(server: string): Promise<Member | null>;
  userPermissions(channel: DiscordChannel): Promise<bigint>;
  botPermissions(channel: DiscordChannel): Promise<bigint>;
}

const CACHE_TTL_MS = 5000;
const MAX_CACHED = 256;

const nullIfHidden = nullOn(Code.UnknownChannel, Code.UnknownGuild, Code.MissingAccess);

export function createAccess(api: Api, resources: Resources, userId: string, interaction?: InteractionContext): Access {
  const members = createCache<Member | null>();
  const servers = createCache<Server>();

  async function memberOf(server: string, id: string): Promise<Member | null> {
    if (id === userId && interaction?.member && interaction.channel.server === server) return interaction.member;
    return members(`${server}/${id}`, () => resources.member(server, id));
  }

  async function computePermissions(channel: DiscordChannel, id: string): Promise<bigint> {
    const member = await memberOf(channel.server, id);
    const overwritesFrom =
      isThread(channel) && channel.parentId ? await resources.channel(channel.parentId).catch(nullIfHidden) : channel;
    if (!member || !overwritesFrom) return 0n;
    const server = await servers(channel.server, () => resources.server(channel.server));
    const permissions = permissionsIn(server, overwritesFrom.overwrites, member);
    if (channel.type !== ChannelType.PrivateThread || hasPermission(permissions, Bit.ManageThreads)) return permissions;
    const joined = await api
      .call("GET", Routes.threadMembers(channel.id, id))
      .catch(nullOn(Code.UnknownMember, Code.MissingAccess));
    return joined ? permissions : 0n;
  }

  return {
    async channel({ platform, server, id }) {
      const channel =
        platform === "discord" && isSnowflake(id) ? await resources.channel(id).catch(nullIfHidden) : null;
      return channel?.server === server ? channel : null;
    },
    member: (server) => memberOf(server, userId),
    async userPermissions(channel) {
      if (!channel.server) return channel.recipientId === userId ? Bit.Administrator : 0n;
      return interaction?.channel.id === channel.id
        ? interaction.permissions | Bit.ViewChannel
        : computePermissions(channel, userId);
    },
    async botPermissions(channel) {
      if (!channel.server) return Bit.Administrator;
      return interaction?.channel.id === channel.id
        ? interaction.botPermissions
        : computePermissions(channel, await api.botId());
    },
  };
}

/** One reply may check hundreds of channels, so each member and server is fetched once in `CACHE_TTL_MS`. */
function createCache<T>(): (key: string, load: () => Promise<T>) => Promise<T> {
  // The promise is cached, so that concurrent checks share one request and a null result counts as a hit.
  // `max` would allocate every slot up front, and an `Access` is created for each interaction and each embed check.
  const cache = new LRUCache<string, Promise<T>>({ maxSize: MAX_CACHED, sizeCalculation: () => 1, ttl: CACHE_TTL_MS });
  return (key, load) => {
    const cached = cache.get(key);
    if (cached) return cached;
    const loading = load();
    cache.set(key, loading);
    loading.catch(() => cache.delete(key));
    return loading;
  };
}
