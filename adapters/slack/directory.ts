import type { ConversationsInfoResponse } from "@slack/web-api";
import type { Directory, Lookup, Rights } from "../../src/chat/directory.ts";
import { type Account, type ChannelRef, sameChannel } from "../../src/chat/refs.ts";
import { truncate } from "../../src/text/truncate.ts";
import { ARCHIVED, INVITE, NOT_INSTALLED, nullOn, RESTRICTED, toSendFailure } from "./failures.ts";
import type { CommonOptions } from "./options.ts";
import { isDirectChannel, openDirectChannel } from "./private.ts";
import { checkCustomizeScope } from "./sending/custom-sender.ts";
import { belongsTo, findUser, nameOf, readMentions, type SlackUser } from "./users.ts";
import type { Workspaces } from "./workspaces.ts";

/** The channel of an interaction. A slash command proves membership of it; a button in a public channel does not. */
export interface InteractionContext {
  channel: ChannelRef;
  isSlashCommand: boolean;
}

export interface SlackDirectory extends Directory {
  displayName(): Promise<string | null>;
}

/** Slack sends more than the SDK's type names. */
type Conversation = NonNullable<ConversationsInfoResponse["channel"]> & {
  user?: string;
  is_read_only?: boolean;
  /** The type `ra` (restricted accounts) lets guests post, and therefore everyone. */
  properties?: { posting_restricted_to?: { type?: string[]; user?: string[] } };
};

const NO_RIGHTS: Rights = { view: false, post: false, manage: false };
const ALL_RIGHTS: Rights = { view: true, post: true, manage: true };

const refuse = (reason: string): Lookup<never> => ({ kind: "refused", reason });

/** Caches the user's profile and channel memberships without expiry, so create one for each interaction or request. */
export function createDirectory(
  workspaces: Workspaces,
  account: Account,
  { adminsOnly, wasRemoved }: CommonOptions,
  interaction?: InteractionContext,
): SlackDirectory {
  const ownWorkspace = memoize(() => workspaces.find(account.server));

  const user = memoize(async (): Promise<SlackUser | null> => {
    const workspace = await ownWorkspace();
    return workspace && findUser(workspace.client, account.id);
  });

  /**
   * Channels seen in `users.conversations`, which saves calls of `conversations.info`: Slack allows about 50 a minute.
   */
  const listed = new Map<string, Conversation>();

  async function list(filter: { user?: string; types: string }): Promise<Conversation[]> {
    const client = (await ownWorkspace())?.client;
    const channels: Conversation[] = [];
    let cursor: string | undefined;
    do {
      const page = await client?.users.conversations({ ...filter, limit: 999, cursor }).catch(nullOn("user_not_found"));
      channels.push(...(page?.channels ?? []));
      cursor = page?.response_metadata?.next_cursor;
    } while (cursor);
    for (const channel of channels) listed.set(channel.id ?? "", channel);
    return channels;
  }

  const memberships = memoize(() => list({ user: account.id, types: "public_channel,private_channel" }));
  const listBotChannels = memoize(() => list({ types: "public_channel,private_channel,im" }));

  async function conversation({ platform, server, id }: ChannelRef): Promise<Conversation | null> {
    const workspace = platform === "slack" ? await workspaces.find(server) : null;
    // A group DM needs a scope that the app does not ask for.
    const nullIfHidden = nullOn("channel_not_found", "missing_scope");
    return (await workspace?.client.conversations.info({ channel: id }).catch(nullIfHidden))?.channel ?? null;
  }

  const checkCustomSender = memoize(async () => {
    const workspace = await ownWorkspace();
    return workspace ? checkCustomizeScope(workspace.client, workspaces.usesOAuth) : NOT_INSTALLED;
  });

  async function isAdmin(): Promise<boolean> {
    const { is_admin, is_owner } = (await user()) ?? {};
    return Boolean(is_admin || is_owner) && belongsTo(await user(), account.server);
  }

  /** Guests and people from outside see only the channels that they were added to. */
  async function isFullMember(): Promise<boolean> {
    const found = await user();
    return belongsTo(found, account.server) && !found?.is_restricted && !found?.is_ultra_restricted;
  }

  async function memberRights(id: string, info?: Conversation): Promise<Rights> {
    if (isDirectChannel(id)) return ALL_RIGHTS;
    const limit = info?.properties?.posting_restricted_to;
    const open = !limit?.type?.length || limit.type.includes("ra") || limit.user?.includes(account.id);
    return { view: true, post: open || (await isAdmin()), manage: !adminsOnly || (await isAdmin()) };
  }

  return {
    async rights(channel) {
      if (channel.platform !== "slack" || channel.server !== account.server || !(await ownWorkspace()))
        return NO_RIGHTS;
      const isCurrentChannel = interaction && sameChannel(interaction.channel, channel);
      if (isCurrentChannel && (interaction.isSlashCommand || isDirectChannel(channel.id)))
        return memberRights(channel.id);
      const joined = isDirectChannel(channel.id)
        ? undefined
        : (await memberships()).find(({ id }) => id === channel.id);
      if (joined) return memberRights(channel.id, joined);
      await listBotChannels();
      const info = listed.get(channel.id) ?? (await conversation(channel));
      // A channel that the bot cannot see is private, so a person who interacts there must be a member.
      if (!info) return isCurrentChannel ? memberRights(channel.id) : NO_RIGHTS;
      if (info.is_im) return info.user === account.id ? ALL_RIGHTS : NO_RIGHTS;
      const view = !info.is_private && (await isFullMember());
      return { view, post: false, manage: view && adminsOnly && (await isAdmin()) };
    },

    async describe(channel) {
      const info = (channel.server === account.server && listed.get(channel.id)) || (await conversation(channel));
      // Slack still describes a public channel that has removed the bot.
      if (!info || (info.is_member === false && (await wasRemoved(channel)))) return null;
      return info.is_im ? { name: "direct message", kind: "direct" } : { name: info.name ?? channel.id, kind: "text" };
    },

    async prepare(channel) {
      const workspace = await workspaces.find(channel.server);
      if (!workspace) return refuse(NOT_INSTALLED);
      const info = await conversation(channel);
      if (!info && isDirectChannel(channel.id)) {
        return refuse(
          "I cannot post in a DM that I am no part of. Try again in a channel, or in your DM with Feedkeep.",
        );
      }
      if (!info)
        return refuse(`I cannot see that channel. If it is private, ${INVITE} and try again. A group DM will not do.`);
      if (info.is_archived) return refuse(ARCHIVED);
      if (info.is_read_only) return refuse(RESTRICTED);
      if (info.is_im || info.is_member) return { kind: "found", value: channel };
      return toLookup(() => workspace.client.conversations.join({ channel: channel.id }).then(() => channel));
    },

    async findChannel(typed, server) {
      const text = typed.trim();
      const id =
        /^(?:<#)?([CDG][A-Z0-9]+)(?:\|[^>]*)?>?$/.exec(text)?.[1] ??
        (await memberships()).find(({ name }) => name === text.replace(/^#/, "").toLowerCase())?.id;
      const channel: ChannelRef | null = id ? { platform: "slack", server, id } : null;
      if (channel && (await conversation(channel))) return { kind: "found", value: channel };
      return refuse(
        `I found no channel “${truncate(text, 80)}”. Type # and pick one from the list. If it is private, first ${INVITE}.`,
      );
    },

    async findMentions(typed, channel) {
      const workspace = await workspaces.find(channel.server);
      if (!workspace) return refuse(NOT_INSTALLED);
      const mentions = await readMentions(workspace.client, typed);
      const groupMention = mentions.kind === "found" && mentions.value.find(({ kind }) => kind !== "person");
      if (!groupMention || (await isFullMember())) return mentions;
      return refuse(
        `Only a full member of the workspace can have me ping @${groupMention.name}. Ask one, or name people.`,
      );
    },

    async directChannel(other) {
      const { server, id } = other ?? account;
      const workspace = await workspaces.find(server);
      if (!workspace) return refuse(NOT_INSTALLED);
      return toLookup<ChannelRef>(async () => ({
        platform: "slack",
        server,
        id: await openDirectChannel(workspace.client, id),
      }));
    },

    checkCustomSender,
    timeZone: async () => (await user())?.tz ?? null,
    isMember: async (server) => server === account.server && belongsTo(await user(), server),
    displayName: () => user().then((found) => found && nameOf(found)),
  };
}

/** Turns Slack's refusal into a `refused` lookup. A rate limit or network error is rethrown. */
async function toLookup<T>(load: () => Promise<T>): Promise<Lookup<T>> {
  try {
    return { kind: "found", value: await load() };
  } catch (error) {
    const failure = toSendFailure(error);
    if (failure.kind === "retry" || failure.kind === "unknown" || failure.kind === "offline") throw error;
    return refuse(failure.reason);
  }
}

/** Caches the result of `load`, but not a rejection. */
function memoize<T>(load: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => {
    result ??= load().catch((error: unknown) => {
      result = undefined;
      throw error;
    });
    return result;
  };
}
