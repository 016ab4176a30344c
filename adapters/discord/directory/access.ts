import { PermissionFlagsBits as Bit, ChannelType, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { type Api, nullOn } from "../api.ts";
import { has, permissionsIn } from "./permissions.ts";
import { isId, isThread, type Member, type Place, type Places, type Server } from "./places.ts";

/** What an interaction itself says about where it happened, which is fresher than any cache. */
export interface Scene {
  channel: ChannelRef;
  member: Member | null;
  permissions: bigint;
  botPermissions: bigint;
}

/** Where one person and the bot stand. */
export interface Access {
  /** Null when the bot cannot see the channel, or it is not in the server named. */
  place(channel: ChannelRef): Promise<Place | null>;
  member(server: string): Promise<Member | null>;
  ofPerson(place: Place): Promise<bigint>;
  ofBot(place: Place): Promise<bigint>;
}

const unseen = nullOn(Code.UnknownChannel, Code.UnknownGuild, Code.MissingAccess);

export function createAccess(api: Api, places: Places, userId: string, scene?: Scene): Access {
  const members = briefly<Member | null>();
  const servers = briefly<Server>();

  async function memberOf(server: string, id: string): Promise<Member | null> {
    if (id === userId && scene?.member && scene.channel.server === server) return scene.member;
    return members(`${server}/${id}`, () => places.member(server, id));
  }

  async function compute(place: Place, id: string): Promise<bigint> {
    const member = await memberOf(place.server, id);
    const ruling = isThread(place) && place.parentId ? await places.channel(place.parentId).catch(unseen) : place;
    if (!member || !ruling) return 0n;
    const server = await servers(place.server, () => places.server(place.server));
    const permissions = permissionsIn(server, ruling.overwrites, member);
    if (place.type !== ChannelType.PrivateThread || has(permissions, Bit.ManageThreads)) return permissions;
    const joined = await api
      .call("GET", Routes.threadMembers(place.id, id))
      .catch(nullOn(Code.UnknownMember, Code.MissingAccess));
    return joined ? permissions : 0n;
  }

  return {
    async place({ platform, server, id }) {
      const place = platform === "discord" && isId(id) ? await places.channel(id).catch(unseen) : null;
      return place?.server === server ? place : null;
    },
    member: (server) => memberOf(server, userId),
    async ofPerson(place) {
      if (!place.server) return place.recipientId === userId ? Bit.Administrator : 0n;
      return scene?.channel.id === place.id ? scene.permissions | Bit.ViewChannel : compute(place, userId);
    },
    async ofBot(place) {
      if (!place.server) return Bit.Administrator;
      return scene?.channel.id === place.id ? scene.botPermissions : compute(place, await api.botId());
    },
  };
}

/** One answer may ask about hundreds of channels, so each fact is fetched once in five seconds. */
function briefly<T>(): (key: string, fetch: () => Promise<T>) => Promise<T> {
  const facts = new Map<string, { fact: Promise<T>; until: number }>();
  return (key, fetch) => {
    const known = facts.get(key);
    if (known && known.until > Date.now()) return known.fact;
    const fact = fetch();
    facts.set(key, { fact, until: Date.now() + 5000 });
    fact.catch(() => facts.delete(key));
    return fact;
  };
}
