import { PermissionFlagsBits as Bit, ChannelType, RESTJSONErrorCodes as Code } from "discord.js";
import type { ChannelInfo, Directory, Lookup, Rights } from "../../../src/chat/directory.ts";
import { type ChannelRef, sameChannel } from "../../../src/chat/refs.ts";
import { type Api, nullOn, openDirectChannel, patiently } from "../api.ts";
import { THREAD_LOCKED } from "../sending/failures.ts";
import { createAccess, type Scene } from "./access.ts";
import { findMentions } from "./mentions.ts";
import { has } from "./permissions.ts";
import { isForum, isThread, type Place, type Places, POSTABLE } from "./places.ts";

const UNSEEN =
  "The bot cannot see that channel. Give it View Channel under Edit Channel, Permissions, " +
  "or mention it in a private thread.";

export function createDirectory(api: Api, places: Places, userId: string, scene?: Scene): Directory {
  const access = createAccess(api, places, userId, scene);

  async function rights(channel: ChannelRef): Promise<Rights> {
    const here = scene && sameChannel(scene.channel, channel);
    if (here && !channel.server) return { view: true, post: true, manage: true };
    const place = await access.place(channel);
    // People can run a command in a channel that the bot cannot see.
    const permissions = place ? await access.ofPerson(place) : here ? scene.permissions | Bit.ViewChannel : 0n;
    return {
      view: has(permissions, Bit.ViewChannel),
      post: has(permissions, sendBit(place)) && !isLockedOut(place, permissions),
      manage: has(permissions, Bit.ManageChannels),
    };
  }

  /** The gateway also lists the channels that are hidden from the bot, with a made-up name and permissions. */
  async function seen(channel: ChannelRef): Promise<Place | null> {
    const place = await access.place(channel);
    return place && has(await access.ofBot(place), Bit.ViewChannel) ? place : null;
  }

  async function describe(channel: ChannelRef): Promise<ChannelInfo | null> {
    const place = await seen(channel);
    if (!place) return null;
    const parent = isThread(place) && place.parentId ? await access.place({ ...channel, id: place.parentId }) : null;
    const forum = parent && isForum(parent) ? { ...channel, id: parent.id } : undefined;
    return { name: place.name, kind: kindOf(place), forum };
  }

  async function prepare(channel: ChannelRef): Promise<Lookup<ChannelRef>> {
    const place = await access.place(channel);
    const reason = place ? obstacle(place, await access.ofBot(place)) : UNSEEN;
    return reason ? { kind: "refused", reason } : { kind: "found", value: channel };
  }

  async function findChannel(typed: string, server: string): Promise<Lookup<ChannelRef>> {
    const id = /^(?:<#)?(\d+)>?$/.exec(typed.trim())?.[1];
    if (!id) return { kind: "refused", reason: "That is not a channel. Type # and pick one from the list." };
    if (!server) return { kind: "refused", reason: "A channel can only be named from within its server." };
    const value: ChannelRef = { platform: "discord", server, id };
    return (await seen(value)) ? { kind: "found", value } : { kind: "refused", reason: UNSEEN };
  }

  async function directChannel(other?: { id: string; server: string }): Promise<Lookup<ChannelRef>> {
    if (other && !(await places.member(other.server, other.id))) {
      return { kind: "refused", reason: "That person is not in this server. Pick one of its members." };
    }
    const id = await openDirectChannel(api, other?.id ?? userId).catch(
      nullOn(Code.CannotSendMessagesToThisUser, Code.InvalidRecipients, Code.UnknownUser),
    );
    return id
      ? { kind: "found", value: { platform: "discord", server: "", id } }
      : { kind: "refused", reason: "Discord lets the bot send no direct message to that account." };
  }

  return {
    rights: (channel) => patiently(() => rights(channel)),
    describe: (channel) => patiently(() => describe(channel)),
    prepare: (channel) => patiently(() => prepare(channel)),
    findChannel: (typed, server) => patiently(() => findChannel(typed, server)),
    findMentions: (typed, channel) => patiently(() => findMentions({ api, places, access }, typed, channel)),
    directChannel: (other) => patiently(() => directChannel(other)),
    timeZone: async () => null,
    isMember: (server) => patiently(async () => (await access.member(server)) !== null),
  };
}

function sendBit(place: Place | null): bigint {
  return place && isThread(place) ? Bit.SendMessagesInThreads : Bit.SendMessages;
}

function isLockedOut(place: Place | null, permissions: bigint): boolean {
  return Boolean(place?.locked) && !has(permissions, Bit.ManageThreads);
}

function kindOf(place: Place): ChannelInfo["kind"] {
  if (!place.server) return "direct";
  if (isThread(place)) return "thread";
  if (isForum(place)) return "forum";
  return place.type === ChannelType.GuildAnnouncement ? "announcement" : "text";
}

/** Why the bot, with these permissions, cannot post there. */
function obstacle(place: Place, permissions: bigint): string | null {
  if (place.server && !isForum(place) && !POSTABLE.some((type) => type === place.type)) {
    return "That kind of channel takes no posts. Pick a text, announcement or forum channel, or a thread.";
  }
  if (!has(permissions, Bit.ViewChannel)) return UNSEEN;
  const sending = isThread(place) ? "Send Messages in Threads" : isForum(place) ? "Create Posts" : "Send Messages";
  const missing = [
    ...(has(permissions, sendBit(place)) ? [] : [sending]),
    ...(has(permissions, Bit.EmbedLinks) ? [] : ["Embed Links"]),
  ];
  if (missing.length > 0) {
    return `The bot may not post in #${place.name}. Give it ${missing.join(" and ")} under Edit Channel, Permissions.`;
  }
  return isLockedOut(place, permissions) ? THREAD_LOCKED : null;
}
