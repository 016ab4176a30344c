// What a server's admins can do, each with the event by which Discord announces it.
import type { Account, ChannelRef } from "../../../src/chat/refs.ts";
import type { FakeChat, SeatOptions } from "../chat.ts";
import { createSeat, type DiscordSeat, refTo, type SeatContext } from "./seat.ts";
import { Bit, type Channel, isThread, Kind } from "./world.ts";

export interface Admin extends Pick<FakeChat, "restoreSeat" | "failChanges" | "addRole" | "limit" | "setChannel"> {
  /** The ids of the first server and of the one `elsewhere`. */
  servers: { home: string; elsewhere: string };
  /** A person may manage channels by default, but not ping everyone or a role that is not mentionable. */
  seat(options?: SeatOptions): DiscordSeat;
  /** A seat in it sees the first message of each thread as a post. */
  addForum(options?: { tags?: string[]; moderatedTags?: string[]; requireTag?: boolean }): ChannelRef;
  /** A forum's threads, oldest first. */
  forumPosts(forum: ChannelRef): { channel: ChannelRef; name: string; tags: string[] }[];
  /** With `members` it is private, to them and the bot. */
  addThread(parent: ChannelRef, options?: { members?: Account[] }): ChannelRef;
  /** As after idleness: unlike `setChannel`, this does not lock it. */
  archiveThread(thread: ChannelRef): void;
  addAnnouncementChannel(): ChannelRef;
  addVoiceChannel(): ChannelRef;
  failNextPublish(channel: ChannelRef): void;
  /** The ids of the messages that were published. Discord allows ten an hour. */
  published(channel: ChannelRef): string[];
  /** Sets a channel's overwrite for a person, a role or the bot. */
  permit(who: { id: string } | "bot", channel: ChannelRef, change: { allow?: Permission[]; deny?: Permission[] }): void;
  timeOut(account: Account): void;
  removeBot(server: string, options?: { quietly?: boolean }): void;
  inviteBot(server: string): void;
}

type Permission = keyof typeof Bit;

const SENDING = Bit.send | Bit.sendInThreads;

export function createAdmin(context: SeatContext): Admin {
  const { world, gateway } = context;
  const home = world.addGuild("Home");
  const elsewhere = world.addGuild("Elsewhere");
  const channelOf = ({ id }: { id: string }): Channel => world.channels.get(id)!;

  function announce(channel: Channel, what: "CREATE" | "UPDATE" | "DELETE"): void {
    if (channel.guild_id)
      gateway.dispatch(
        channel.guild_id,
        `${isThread(channel) ? "THREAD" : "CHANNEL"}_${what}`,
        gateway.obfuscate(channel),
      );
  }

  function add(fields: Omit<Channel, "id">): Channel {
    const channel = world.addChannel({ guild_id: home.id, name: `room-${world.channels.size}`, ...fields });
    announce(channel, "CREATE");
    return channel;
  }

  function overwrite(channel: Channel, id: string, change: { allow?: bigint; deny?: bigint }): void {
    world.overwrite(channel, id, change);
    announce(isThread(channel) ? channelOf({ id: channel.parent_id! }) : channel, "UPDATE");
  }

  return {
    servers: { home: home.id, elsewhere: elsewhere.id },

    seat({ channel: where, name, account, manage = true, elsewhere: away } = {}) {
      const user = account ? world.users.get(account.id)! : world.addUser();
      const guild = (typeof where === "object" && world.guilds.get(where.server)) || (away ? elsewhere : home);
      const channel =
        where === "direct"
          ? world.directChannel(user)
          : where
            ? channelOf(where)
            : add({ type: Kind.text, guild_id: guild.id, ...(name && { name }) });
      if (guild.members.has(user.id)) {
        if (!manage && channel.guild_id) overwrite(channel, user.id, { deny: Bit.manageChannels });
      } else if (channel.guild_id || !account) {
        world.join(guild, user, manage ? "Managers" : undefined);
      }
      return createSeat(context, user, channel);
    },

    restoreSeat({ account, channel: { id, server }, announcement, posts }) {
      const user = world.users.get(account.id) ?? world.addUser(undefined, false, account.id);
      world.join(world.guilds.get(server)!, user, "Managers");
      const type = announcement ? Kind.announcement : Kind.text;
      const channel = world.addChannel({ type, guild_id: server, name: `room-${world.channels.size}` }, id);
      world.messagesIn(id).push(...posts.map((post) => world.draft(id, post.raw, world.bot, post.id)));
      return createSeat(context, user, channel);
    },

    failChanges: ({ id }) => void world.failingChanges.add(id),

    addRole(name, { mentionable = true } = {}) {
      const role = world.addRole(home, name, 0n, mentionable);
      gateway.dispatch(home.id, "GUILD_ROLE_CREATE", { guild_id: home.id, role });
      return { id: role.id, typed: `<@&${role.id}>` };
    },

    limit: ({ id }, channel, to) =>
      overwrite(channelOf(channel), id, { deny: to === "nothing" ? Bit.view : SENDING | Bit.manageChannels }),

    permit(who, channel, { allow = [], deny = [] }) {
      const bits = (names: Permission[]): bigint => names.reduce((all, name) => all | Bit[name], 0n);
      overwrite(channelOf(channel), (who === "bot" ? world.bot : who).id, { allow: bits(allow), deny: bits(deny) });
    },

    timeOut({ id }) {
      home.members.get(id)!.communication_disabled_until = new Date(Date.now() + 3_600_000).toISOString();
    },

    setChannel(ref, state, { quietly = false } = {}) {
      const channel = channelOf(ref);
      const wasGone = world.deleted.delete(ref.id);
      // Only a thread can be archived, so any other channel is made read-only.
      const shut = state === "forbidden" || state === "archived";
      if (state === "gone") world.deleted.add(ref.id);
      if (channel.thread_metadata) Object.assign(channel.thread_metadata, { archived: shut, locked: shut });
      if (!channel.guild_id) world.closedDms[shut ? "add" : "delete"](ref.id);
      else
        world.overwrite(channel, world.bot.id, {
          deny: state === "no-history" ? Bit.history : shut && !isThread(channel) ? SENDING : 0n,
        });
      if (quietly) return;
      if (wasGone && state !== "gone") announce(channel, "CREATE");
      announce(channel, state === "gone" ? "DELETE" : "UPDATE");
    },

    addForum({ tags = [], moderatedTags = [], requireTag = false } = {}) {
      const available_tags = [...moderatedTags, ...tags].map((name) => ({
        ...{ id: world.newId(), name, emoji_id: null, emoji_name: null },
        moderated: moderatedTags.includes(name),
      }));
      return refTo(add({ type: Kind.forum, available_tags, flags: requireTag ? 1 << 4 : 0 }));
    },

    addVoiceChannel: () => refTo(add({ type: Kind.voice })),

    failNextPublish: ({ id }) => void world.refusingPublish.add(id),

    forumPosts: (forum) =>
      world
        .channelsOf(forum.server)
        .filter(({ parent_id }) => parent_id === forum.id)
        .map((thread) => ({
          channel: refTo(thread),
          name: thread.name!,
          tags: channelOf(forum)
            .available_tags!.filter(({ id }) => thread.applied_tags?.includes(id))
            .map(({ name }) => name),
        })),

    addThread(parent, { members } = {}) {
      const thread = add({
        type: members ? Kind.privateThread : Kind.thread,
        guild_id: parent.server,
        parent_id: parent.id,
      });
      for (const { id } of members ? [...members, world.bot] : []) world.threadMembers.add(`${thread.id}/${id}`);
      return refTo(thread);
    },

    archiveThread(ref) {
      Object.assign(channelOf(ref).thread_metadata!, { archived: true, archive_timestamp: new Date().toISOString() });
      announce(channelOf(ref), "UPDATE");
    },

    addAnnouncementChannel: () => refTo(add({ type: Kind.announcement })),
    published: ({ id }) => world.messagesIn(id).flatMap(({ published, message }) => (published ? message.id : [])),

    removeBot(id, { quietly = false } = {}) {
      world.guilds.get(id)!.members.delete(world.bot.id);
      if (!quietly) gateway.dispatch(id, "GUILD_DELETE", { id });
    },

    inviteBot(id) {
      const guild = world.guilds.get(id)!;
      world.join(guild, world.bot, "Feedkeep");
      gateway.dispatch(id, "GUILD_CREATE", gateway.describe(guild));
    },
  };
}
