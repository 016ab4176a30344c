// The Web API, method by method. Lists come in small pages, so that a caller who forgets the cursor is caught.
import type { Answers } from "./answers.ts";
import { type Channel, type Content, type Message, type Person, Refusal, type Team, type World } from "./world.ts";

type Method = (args: any, team: Team) => object;

const PAGE = 50;

const SCOPE_OF: Record<string, string> = {
  chat: "chat:write",
  "conversations.join": "channels:join",
  "conversations.open": "im:write",
  "users.conversations": "",
  users: "users:read",
  usergroups: "usergroups:read",
  files: "files:write",
};

const FAMILIES: Record<string, string> = { public_channel: "channels", private_channel: "groups", im: "im" };

export function checkScope(team: Team, method: string): void {
  need(team, SCOPE_OF[method] ?? SCOPE_OF[method.split(".")[0]!]);
}

function need(team: Team, scope: string | undefined): void {
  if (scope && !team.scopes.includes(scope)) throw new Refusal("missing_scope", { needed: scope });
}

function familyOf(channel: Channel): string {
  if (channel.user) return "im";
  return channel.private ? "groups" : "channels";
}

function paged(key: string, all: object[], { cursor, limit = PAGE }: any): object {
  const start = Number(cursor ?? 0);
  const end = start + Math.min(Number(limit), PAGE);
  return { [key]: all.slice(start, end), response_metadata: { next_cursor: end < all.length ? String(end) : "" } };
}

function channelObject({ id, name, user, state, botInside, private: is_private }: Channel): object {
  if (user) return { id, user, is_im: true };
  return {
    id,
    name,
    is_private,
    is_member: botInside,
    is_archived: state === "archived",
    is_read_only: state === "forbidden",
  };
}

function userObject({ id, team, name, admin, guest, timeZone }: Person): object {
  const profile = { display_name: name, real_name: name };
  return { id, team_id: team, name: id.toLowerCase(), is_admin: admin, is_restricted: guest, tz: timeZone, profile };
}

export function createMethods(world: World, answers: Answers): Record<string, Method> {
  function inside(team: Team, id: string): Channel {
    const channel = world.visible(team, id);
    if (!channel.botInside) throw new Refusal("not_in_channel");
    return channel;
  }

  function readable(team: Team, id: string): Message[] {
    const channel = inside(team, id);
    need(team, channel.state === "no-history" ? "history" : `${familyOf(channel)}:history`);
    return world.messagesIn(id).filter(({ onlyFor }) => !onlyFor);
  }

  function own(team: Team, { channel, ts }: any, missing = "message_not_found"): Message {
    const message = world.messages.get(ts);
    if (message?.channel !== inside(team, channel).id) throw new Refusal(missing);
    return message;
  }

  function messageObject(team: Team, message: Message, withPayload: boolean): object {
    const { text, blocks, attachments, metadata } = message.content;
    const kept = /^[\w-]+$/.test(metadata?.event_type ?? "") && {
      metadata: withPayload ? metadata : { event_type: metadata.event_type },
    };
    const reply_count = world.replies(message).length || undefined;
    const author = message.customized ? { subtype: "bot_message", bot_id: "B0001" } : { user: team.botUser };
    return { type: "message", ts: message.ts, ...author, text, blocks, attachments, reply_count, ...kept };
  }

  function person(id: string): Person {
    const found = world.people.get(id);
    if (!found) throw new Refusal("user_not_found");
    return found;
  }

  return {
    "auth.test": (_, team) => ({
      url: `https://${team.id.toLowerCase()}.slack-gov.com/`,
      team: team.name,
      team_id: team.id,
      user_id: team.botUser,
      bot_id: "B0001",
    }),

    "chat.postMessage"({ channel: id, ...content }, team) {
      const channel = world.visible(team, id);
      if (channel.state === "archived") throw new Refusal("is_archived");
      if (channel.state === "forbidden") throw new Refusal("restricted_action_read_only_channel");
      inside(team, id);
      // Without the scope, the name and icon are ignored and the post succeeds.
      if (content.username && team.scopes.includes("chat:write.customize"))
        return { channel: id, ts: answers.store(id, content, { customized: true }).ts };
      const told = channel.user && !content.metadata && !content.thread_ts;
      return { channel: id, ts: (told ? answers.tell(channel.user!, id, content) : answers.store(id, content)).ts };
    },
    "chat.postEphemeral"({ channel: id, user, ...content }, team) {
      const channel = inside(team, id);
      if (channel.state === "archived") throw new Refusal("is_archived");
      if (channel.state === "forbidden") throw new Refusal("restricted_action");
      if (!world.isMember(user, channel)) throw new Refusal("user_not_in_channel");
      return { message_ts: answers.tell(user, id, content).ts };
    },
    "chat.update"({ channel, ts, ...content }, team) {
      const message = own(team, { channel, ts });
      const isRich = ({ blocks = [] }: Content): boolean => blocks.some(({ type }) => type === "rich_text");
      if (isRich(message.content) && !isRich(content)) throw new Refusal("block_mismatch");
      if (content.text?.length > 4000) throw new Refusal("msg_too_long");
      // At worst, an edit forgets that previews were turned off.
      answers.replace(message, { unfurl_links: "true", unfurl_media: "true", ...content });
      return { channel, ts };
    },
    "chat.delete"(args, team) {
      const { ts, customized } = own(team, args);
      if (customized && world.channels.get(args.channel)!.keepsCustomized) throw new Refusal("cant_delete_message");
      world.messages.delete(ts);
      return {};
    },

    "conversations.history"(args, team) {
      const messages = readable(team, args.channel)
        .filter(({ ts, content }) => !content.thread_ts && isWithin(ts, args))
        .filter(({ ts }) => Number(ts) <= Number(world.channels.get(args.channel)?.historyEndsAt ?? ts))
        .map((message) => messageObject(team, message, args.include_all_metadata === "true"));
      return paged("messages", messages.reverse(), args);
    },
    "conversations.replies"(args, team) {
      readable(team, args.channel);
      const parent = own(team, args, "thread_not_found");
      const thread = [parent, ...world.replies(parent)].map((message) => messageObject(team, message, false));
      return paged("messages", thread, args);
    },
    "conversations.info"(args, team) {
      const channel = world.visible(team, args.channel);
      need(team, `${familyOf(channel)}:read`);
      return { channel: channelObject(channel) };
    },
    "conversations.join"(args, team) {
      const channel = world.visible(team, args.channel);
      if (channel.private) throw new Refusal("method_not_supported_for_channel_type");
      if (channel.state === "archived") throw new Refusal("is_archived");
      channel.botInside = true;
      return { channel: channelObject(channel) };
    },
    "conversations.open"({ users }, team) {
      if (users === team.botUser) throw new Refusal("cannot_dm_bot");
      if (person(users).team !== team.id) throw new Refusal("user_not_visible");
      return { channel: { id: world.direct(team.id, users).id } };
    },

    "users.info": ({ user }) => ({ user: userObject(person(user)) }),
    "users.list": (args, team) =>
      paged("members", [...world.people.values()].filter((each) => each.team === team.id).map(userObject), args),
    "users.conversations"(args, team) {
      const types: string[] = (args.types ?? "public_channel").split(",");
      for (const type of types) need(team, `${FAMILIES[type]}:read`);
      const channels = [...world.channels.values()]
        .filter((channel) => channel.team === team.id && channel.state !== "gone")
        .filter((channel) => types.some((type) => FAMILIES[type] === familyOf(channel)))
        .filter((channel) => channel.botInside || (args.user && !channel.private))
        .filter((channel) => !args.user || world.isMember(args.user, channel));
      return paged(
        "channels",
        channels.map((channel) => ({ ...channelObject(channel), is_member: undefined })),
        args,
      );
    },
    "usergroups.list": () => ({ usergroups: world.groups.filter(({ disabled }) => !disabled) }),

    "views.open": ({ trigger_id, view }) => ({ view: { id: answers.open(trigger_id, view, false).id } }),
    "views.push": ({ trigger_id, view }) => ({ view: { id: answers.open(trigger_id, view, true).id } }),
    "views.update": ({ view_id, view }) => ({ view: { id: answers.update(view_id, view).id } }),
    "views.publish": ({ user_id, view }, team) => ({ view: { id: answers.publish(team, user_id, view).id } }),

    "files.getUploadURLExternal"({ filename }) {
      const file_id = world.newId("F");
      world.files.set(file_id, { name: filename, content: Buffer.alloc(0) });
      return { file_id, upload_url: `${world.origin}/files/${file_id}` };
    },
    "files.completeUploadExternal"({ files, channel_id }, team) {
      for (const { id } of files) world.files.get(id)!.channel = inside(team, channel_id).id;
      return { files };
    },
  };
}

function isWithin(ts: string, { oldest = 0, latest = Number.POSITIVE_INFINITY, inclusive }: any): boolean {
  if (inclusive === "true" && [oldest, latest].includes(ts)) return true;
  return Number(ts) > Number(oldest) && Number(ts) < Number(latest);
}
