import type { ConversationsInfoResponse } from "@slack/web-api";
import type { Directory, Lookup, Rights } from "../../src/chat/directory.ts";
import { type Account, type ChannelRef, sameChannel } from "../../src/chat/refs.ts";
import { truncate } from "../../src/text/truncate.ts";
import { ARCHIVED, failureOf, INVITE, NOT_INSTALLED, nullOn, RESTRICTED } from "./failure.ts";
import type { CommonOptions } from "./options.ts";
import { belongsTo, findPerson, nameOf, type Person, readMentions } from "./people.ts";
import { isDirect, openDirect } from "./private.ts";
import type { Workspaces } from "./workspaces.ts";

/** Where a person is acting. Anyone can press a button in a public channel, but only a member can type there. */
export interface Presence {
  channel: ChannelRef;
  typing: boolean;
}

export interface SlackDirectory extends Directory {
  displayName(): Promise<string | null>;
}

/** Slack sends more than the SDK's type names. */
type Conversation = NonNullable<ConversationsInfoResponse["channel"]> & {
  user?: string;
  is_read_only?: boolean;
  /** The type `ra` lets guests post, and so everyone. */
  properties?: { posting_restricted_to?: { type?: string[]; user?: string[] } };
};

const NO_RIGHTS: Rights = { view: false, post: false, manage: false };
const ALL_RIGHTS: Rights = { view: true, post: true, manage: true };

const refuse = (reason: string): Lookup<never> => ({ kind: "refused", reason });

/** It asks only once who the person is and which channels they are in, so it serves one piece of work. */
export function createDirectory(
  workspaces: Workspaces,
  account: Account,
  { adminsOnly, removals }: CommonOptions,
  presence?: Presence,
): SlackDirectory {
  const own = once(() => workspaces.find(account.server));

  const person = once(async (): Promise<Person | null> => {
    const workspace = await own();
    return workspace && findPerson(workspace.client, account.id);
  });

  /** Slack answers about 50 questions a minute on single channels, so lists are used where they will do. */
  const listed = new Map<string, Conversation>();

  async function list(filter: { user?: string; types: string }): Promise<Conversation[]> {
    const client = (await own())?.client;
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

  const memberships = once(() => list({ user: account.id, types: "public_channel,private_channel" }));
  const listBotChannels = once(() => list({ types: "public_channel,private_channel,im" }));

  async function conversation({ platform, server, id }: ChannelRef): Promise<Conversation | null> {
    const workspace = platform === "slack" ? await workspaces.find(server) : null;
    // A group DM needs a scope that the app does not ask for.
    const unseen = nullOn("channel_not_found", "missing_scope");
    return (await workspace?.client.conversations.info({ channel: id }).catch(unseen))?.channel ?? null;
  }

  async function isAdmin(): Promise<boolean> {
    const { is_admin, is_owner } = (await person()) ?? {};
    return Boolean(is_admin || is_owner) && belongsTo(await person(), account.server);
  }

  /** Guests and people from outside see only the channels that they were added to. */
  async function isFullMember(): Promise<boolean> {
    const found = await person();
    return belongsTo(found, account.server) && !found?.is_restricted && !found?.is_ultra_restricted;
  }

  async function memberRights(id: string, facts?: Conversation): Promise<Rights> {
    if (isDirect(id)) return ALL_RIGHTS;
    const limit = facts?.properties?.posting_restricted_to;
    const open = !limit?.type?.length || limit.type.includes("ra") || limit.user?.includes(account.id);
    return { view: true, post: open || (await isAdmin()), manage: !adminsOnly || (await isAdmin()) };
  }

  return {
    async rights(channel) {
      if (channel.platform !== "slack" || channel.server !== account.server || !(await own())) return NO_RIGHTS;
      const here = presence && sameChannel(presence.channel, channel);
      if (here && (presence.typing || isDirect(channel.id))) return memberRights(channel.id);
      const joined = isDirect(channel.id) ? undefined : (await memberships()).find(({ id }) => id === channel.id);
      if (joined) return memberRights(channel.id, joined);
      await listBotChannels();
      const facts = listed.get(channel.id) ?? (await conversation(channel));
      // What is hidden from the bot is private, so whoever acts there is a member.
      if (!facts) return here ? memberRights(channel.id) : NO_RIGHTS;
      if (facts.is_im) return facts.user === account.id ? ALL_RIGHTS : NO_RIGHTS;
      const view = !facts.is_private && (await isFullMember());
      return { view, post: false, manage: view && adminsOnly && (await isAdmin()) };
    },

    async describe(channel) {
      const facts = (channel.server === account.server && listed.get(channel.id)) || (await conversation(channel));
      // Slack still describes a public channel that has removed the bot.
      if (!facts || (facts.is_member === false && (await removals.has(channel)))) return null;
      return facts.is_im
        ? { name: "direct message", kind: "direct" }
        : { name: facts.name ?? channel.id, kind: "text" };
    },

    async prepare(channel) {
      const workspace = await workspaces.find(channel.server);
      if (!workspace) return refuse(NOT_INSTALLED);
      const facts = await conversation(channel);
      if (!facts && isDirect(channel.id)) {
        return refuse(
          "I cannot post in a DM that I am no part of. Try again in a channel, or in your DM with Feedkeep.",
        );
      }
      if (!facts)
        return refuse(`I cannot see that channel. If it is private, ${INVITE} and try again. A group DM will not do.`);
      if (facts.is_archived) return refuse(ARCHIVED);
      if (facts.is_read_only) return refuse(RESTRICTED);
      if (facts.is_im || facts.is_member) return { kind: "found", value: channel };
      return lookUp(() => workspace.client.conversations.join({ channel: channel.id }).then(() => channel));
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
      const read = await readMentions(workspace.client, typed);
      const crowd = read.kind === "found" && read.value.find(({ kind }) => kind !== "person");
      if (!crowd || (await isFullMember())) return read;
      return refuse(`Only a full member of the workspace can have me ping @${crowd.name}. Ask one, or name people.`);
    },

    async directChannel(other) {
      const { server, id } = other ?? account;
      const workspace = await workspaces.find(server);
      if (!workspace) return refuse(NOT_INSTALLED);
      return lookUp<ChannelRef>(async () => ({
        platform: "slack",
        server,
        id: await openDirect(workspace.client, id),
      }));
    },

    timeZone: async () => (await person())?.tz ?? null,
    isMember: async (server) => server === account.server && belongsTo(await person(), server),
    displayName: () => person().then((found) => found && nameOf(found)),
  };
}

/** Slack's no becomes a refusal; its silence stays a fault. */
async function lookUp<T>(ask: () => Promise<T>): Promise<Lookup<T>> {
  try {
    return { kind: "found", value: await ask() };
  } catch (error) {
    const failure = failureOf(error);
    if (failure.kind === "retry" || failure.kind === "unknown" || failure.kind === "offline") throw error;
    return refuse(failure.reason);
  }
}

/** Remembers an answer, but not a fault. */
function once<T>(ask: () => Promise<T>): () => Promise<T> {
  let answer: Promise<T> | undefined;
  return () => {
    answer ??= ask().catch((error: unknown) => {
      answer = undefined;
      throw error;
    });
    return answer;
  };
}
