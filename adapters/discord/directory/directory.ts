import { PermissionFlagsBits as Bit, ChannelType, RESTJSONErrorCodes as Code } from "discord.js";
import type { ChannelInfo, Directory, Lookup, Rights } from "../../../src/chat/directory.ts";
import { type ChannelRef, sameChannel } from "../../../src/chat/refs.ts";
import { type Api, nullOn, openDirectChannel, retryRateLimited } from "../api.ts";
import { THREAD_LOCKED } from "../sending/failures.ts";
import { checkCustomSender } from "../webhooks/requirements.ts";
import { createAccess, type InteractionContext } from "./access.ts";
import { findMentions } from "./mentions.ts";
import { hasPermission } from "./permissions.ts";
import { type DiscordChannel, isForum, isThread, isVoice, POSTABLE_TYPES, type Resources } from "./resources.ts";

const CHANNEL_HIDDEN =
  "The bot cannot see that channel. Give it View Channel under Edit Channel, Permissions, " +
  "or mention it in a private thread.";

export function createDirectory(
  api: Api,
  resources: Resources,
  userId: string,
  interaction?: InteractionContext,
): Directory {
  const access = createAccess(api, resources, userId, interaction);

  async function rights(ref: ChannelRef): Promise<Rights> {
    const isCurrentChannel = interaction && sameChannel(interaction.channel, ref);
    if (isCurrentChannel && !ref.server) return { view: true, post: true, manage: true };
    const channel = await access.channel(ref);
    // People can run a command in a channel that the bot cannot see.
    const permissions = channel
      ? await access.userPermissions(channel)
      : isCurrentChannel
        ? interaction.permissions | Bit.ViewChannel
        : 0n;
    return {
      view: hasPermission(permissions, Bit.ViewChannel),
      post: hasPermission(permissions, sendBit(channel)) && !isLockedOut(channel, permissions),
      manage: hasPermission(permissions, Bit.ManageChannels),
    };
  }

  /**
   * Null unless the bot has View Channel. The gateway also lists hidden channels, with a placeholder name and
   * permissions.
   */
  async function visibleChannel(ref: ChannelRef): Promise<DiscordChannel | null> {
    const channel = await access.channel(ref);
    return channel && hasPermission(await access.botPermissions(channel), Bit.ViewChannel) ? channel : null;
  }

  async function describe(ref: ChannelRef): Promise<ChannelInfo | null> {
    const channel = await visibleChannel(ref);
    if (!channel) return null;
    const parent =
      isThread(channel) && channel.parentId ? await access.channel({ ...ref, id: channel.parentId }) : null;
    const forum = parent && isForum(parent) ? { ...ref, id: parent.id } : undefined;
    return { name: channel.name, kind: kindOf(channel), forum };
  }

  async function prepare(ref: ChannelRef): Promise<Lookup<ChannelRef>> {
    const channel = await access.channel(ref);
    const reason = channel ? validatePosting(channel, await access.botPermissions(channel)) : CHANNEL_HIDDEN;
    return reason ? { kind: "refused", reason } : { kind: "found", value: ref };
  }

  async function findChannel(typed: string, server: string): Promise<Lookup<ChannelRef>> {
    const id = /^(?:<#)?(\d+)>?$/.exec(typed.trim())?.[1];
    if (!id) return { kind: "refused", reason: "That is not a channel. Type # and pick one from the list." };
    if (!server) return { kind: "refused", reason: "A channel can only be named from within its server." };
    const value: ChannelRef = { platform: "discord", server, id };
    return (await visibleChannel(value)) ? { kind: "found", value } : { kind: "refused", reason: CHANNEL_HIDDEN };
  }

  async function directChannel(other?: { id: string; server: string }): Promise<Lookup<ChannelRef>> {
    if (other && !(await resources.member(other.server, other.id))) {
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
    rights: (ref) => retryRateLimited(() => rights(ref)),
    describe: (ref) => retryRateLimited(() => describe(ref)),
    prepare: (ref) => retryRateLimited(() => prepare(ref)),
    checkCustomSender: (ref, wanted) =>
      retryRateLimited(async () => {
        const channel = await access.channel(ref);
        if (!channel) return CHANNEL_HIDDEN;
        return checkCustomSender(resources.webhooks, channel, await access.botPermissions(channel), wanted);
      }),
    findChannel: (typed, server) => retryRateLimited(() => findChannel(typed, server)),
    findMentions: (typed, ref) => retryRateLimited(() => findMentions({ api, resources, access }, typed, ref)),
    directChannel: (other) => retryRateLimited(() => directChannel(other)),
    timeZone: async () => null,
    isMember: (server) => retryRateLimited(async () => (await access.member(server)) !== null),
  };
}

function sendBit(channel: DiscordChannel | null): bigint {
  return channel && isThread(channel) ? Bit.SendMessagesInThreads : Bit.SendMessages;
}

function isLockedOut(channel: DiscordChannel | null, permissions: bigint): boolean {
  return Boolean(channel?.locked) && !hasPermission(permissions, Bit.ManageThreads);
}

function kindOf(channel: DiscordChannel): ChannelInfo["kind"] {
  if (!channel.server) return "direct";
  if (isThread(channel)) return "thread";
  if (isForum(channel)) return "forum";
  return channel.type === ChannelType.GuildAnnouncement ? "announcement" : "text";
}

/** Why the bot cannot post in `channel` with these permissions, or null when it can. */
function validatePosting(channel: DiscordChannel, permissions: bigint): string | null {
  if (channel.server && !isForum(channel) && !POSTABLE_TYPES.some((type) => type === channel.type)) {
    return "That kind of channel takes no posts. Pick a text, announcement or forum channel, or a thread.";
  }
  if (!hasPermission(permissions, Bit.ViewChannel)) return CHANNEL_HIDDEN;
  const sending = isThread(channel) ? "Send Messages in Threads" : isForum(channel) ? "Create Posts" : "Send Messages";
  const missing = [
    ...(hasPermission(permissions, sendBit(channel)) ? [] : [sending]),
    ...(hasPermission(permissions, Bit.EmbedLinks) ? [] : ["Embed Links"]),
    ...(isVoice(channel) && !hasPermission(permissions, Bit.Connect) ? ["Connect"] : []),
  ];
  if (missing.length > 0) {
    return `The bot may not post in #${channel.name}. Give it ${missing.join(" and ")} under Edit Channel, Permissions.`;
  }
  return isLockedOut(channel, permissions) ? THREAD_LOCKED : null;
}
