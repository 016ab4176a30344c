// The routes that read and write messages and threads.
import type { Faults } from "./faults.ts";
import type { Gateway } from "./gateway.ts";
import { type Call, enforce, Refusal, type Route, Violation } from "./http.ts";
import { messageFaults, threadFaults } from "./limits.ts";
import { visibleChannel } from "./lookups.ts";
import { Bit, type Channel, Flag, isThread, Kind, type Message, type Stored, type World } from "./world.ts";

export type Nonces = Map<string, { message: Message; at: number }>;

const NONCE_WINDOW_MS = 120_000;
export const REQUIRE_TAG = 1 << 4;

export function messageRoutes(world: World, gateway: Gateway, faults: Faults, nonces: Nonces): Route[] {
  function need(channel: Channel, bit: bigint): void {
    if (!world.botMay(channel, bit)) throw new Refusal(403, 50013, "Missing Permissions");
  }

  function find(channel: Channel, id: string): Stored {
    if (world.failingChanges.has(channel.id)) throw new Refusal(500, 0, "500: Internal Server Error");
    const stored = world.messagesIn(channel.id).find(({ message }) => message.id === id);
    if (!stored) throw new Refusal(404, 10008, "Unknown Message");
    return stored;
  }

  function reopen(thread: Channel): void {
    if (thread.thread_metadata?.locked) throw new Refusal(403, 160_005, "Thread is locked");
    if (!thread.thread_metadata?.archived) return;
    thread.thread_metadata.archived = false;
    gateway.dispatch(thread.guild_id, "THREAD_UPDATE", thread);
  }

  /** Without Embed Links, a message is refused only when nothing else would be left of it. */
  function permitted(channel: Channel, body: any): any {
    if (!body.content && !body.components?.length && body.embeds?.length) need(channel, Bit.embed);
    return world.botMay(channel, Bit.embed) ? body : { ...body, embeds: [] };
  }

  function store(channel: Channel, body: any, id?: string): Message {
    const stored = world.draft(channel.id, permitted(channel, body), world.bot, id);
    stored.pings = pingsOf(world, channel, body);
    world.messagesIn(channel.id).push(stored);
    return stored.message;
  }

  function addThread(parent: Channel, { name, applied_tags }: any, id?: string): Channel {
    const fields = { type: Kind.thread, guild_id: parent.guild_id, parent_id: parent.id, owner_id: world.bot.id };
    const thread = world.addChannel({ ...fields, name, applied_tags }, id);
    gateway.dispatch(thread.guild_id, "THREAD_CREATE", thread);
    return thread;
  }

  function send(call: Call, id: string): unknown {
    const { body } = call;
    if ([Kind.forum, Kind.category].includes(world.channels.get(id)?.type ?? Kind.text)) {
      visibleChannel(world, id);
      throw new Refusal(400, 50008, "Cannot send messages in a non-text channel");
    }
    return faults.around(id, call, () => {
      const channel = visibleChannel(world, id);
      if (world.closedDms.has(id)) throw new Refusal(403, 50007, "Cannot send messages to this user");
      need(channel, isThread(channel) ? Bit.sendInThreads : Bit.send);
      enforce(messageFaults(body));
      reopen(channel);
      const earlier = body.enforce_nonce && nonces.get(body.nonce);
      if (earlier && Date.now() - earlier.at < NONCE_WINDOW_MS) return earlier.message;
      const message = store(channel, body);
      if (body.nonce) nonces.set(body.nonce, { message, at: Date.now() });
      return message;
    });
  }

  function postInForum(call: Call, id: string): unknown {
    const { body } = call;
    return faults.around(id, call, () => {
      const forum = visibleChannel(world, id);
      if (forum.type !== Kind.forum) throw new Violation(400, 50024, "Cannot execute action on this channel type");
      const tags = (body.applied_tags ?? []).map((id: string) => forum.available_tags!.find((tag) => tag.id === id));
      need(forum, Bit.send | (tags.some((tag: any) => tag.moderated) ? Bit.manageThreads : 0n));
      enforce([...threadFaults(body), ...messageFaults(body.message)]);
      if (forum.flags! & REQUIRE_TAG && tags.length === 0) throw new Refusal(400, 40067, "A tag is required");
      const thread = addThread(forum, body);
      return { ...thread, message: store(thread, body.message, thread.id) };
    });
  }

  function history({ query }: Call, id: string): Message[] {
    const limit = Number(query.get("limit") ?? 50);
    enforce(limit > 100 ? ["limit"] : []);
    const channel = visibleChannel(world, id);
    if (channel.type === Kind.voice && !world.botMay(channel, Bit.connect))
      throw new Refusal(403, 50001, "Missing Access");
    if (!world.botMay(channel, Bit.history)) return [];
    const after = query.get("after");
    const all = world.messagesIn(id).map(({ message }) => asBotSees(message));
    const page = after
      ? all.filter((message) => BigInt(message.id) > BigInt(after)).slice(0, limit)
      : all.slice(-limit);
    return page.reverse();
  }

  function oneMessage({ method, body }: Call, channelId: string, id: string): Message | undefined {
    const channel = visibleChannel(world, channelId);
    const stored = find(channel, id);
    if (method === "GET") {
      if (!world.botMay(channel, Bit.history)) throw new Refusal(403, 50001, "Missing Access");
      return asBotSees(stored.message);
    }
    if (stored.message.webhook_id) {
      if (method === "PATCH") throw new Refusal(403, 50005, "Cannot edit a message authored by another user");
      need(channel, Bit.manageMessages);
    } else if (stored.message.author !== world.bot) throw new Violation(403, 50005, "Not the bot's own message");
    if (method === "DELETE")
      return void world.messagesIn(channelId).splice(world.messagesIn(channelId).indexOf(stored), 1);
    if (channel.thread_metadata?.archived) throw new Refusal(400, 50083, "Thread is archived");
    applyEdit(stored, permitted(channel, body));
    stored.pings = [...new Set([...stored.pings, ...pingsOf(world, channel, body)])];
    return stored.message;
  }

  function openThread({ body }: Call, channelId: string, id: string): Channel {
    const channel = visibleChannel(world, channelId);
    if (channel.type !== Kind.text && channel.type !== Kind.announcement)
      throw new Violation(400, 50024, "Wrong channel type");
    find(channel, id);
    need(channel, Bit.openThreads);
    enforce(threadFaults(body));
    if (world.channels.has(id)) throw new Refusal(400, 160_004, "A thread has already been created for this message");
    return addThread(channel, body, id);
  }

  function publish(_: Call, channelId: string, id: string): Message {
    const channel = visibleChannel(world, channelId);
    if (channel.type !== Kind.announcement) throw new Violation(400, 50024, "Wrong channel type");
    const stored = find(channel, id);
    if (stored.message.webhook_id) need(channel, Bit.manageMessages);
    if (world.refusingPublish.delete(channelId)) throw new Refusal(400, 200_000, "Blocked by automatic moderation");
    if (stored.published) throw new Refusal(400, 40033, "This message has already been crossposted.");
    if (world.messagesIn(channelId).filter(({ published }) => published).length >= 10) {
      throw new Refusal(429, 0, "You are being rate limited.", { "retry-after": "3600" });
    }
    stored.published = true;
    return stored.message;
  }

  function changeThread({ method, body }: Call, id: string): Channel {
    const thread = visibleChannel(world, id);
    if (method === "DELETE") need(thread, Bit.manageThreads);
    if (method === "DELETE") world.deleted.add(id);
    else if (body.archived === false) reopen(thread);
    return thread;
  }

  return [
    [/^POST \/channels\/(\d+)\/messages$/, send],
    [/^POST \/channels\/(\d+)\/threads$/, postInForum],
    [/^GET \/channels\/(\d+)\/messages$/, history],
    [/^(?:GET|PATCH|DELETE) \/channels\/(\d+)\/messages\/(\d+)$/, oneMessage],
    [/^POST \/channels\/(\d+)\/messages\/(\d+)\/threads$/, openThread],
    [/^POST \/channels\/(\d+)\/messages\/(\d+)\/crosspost$/, publish],
    [/^(?:PATCH|DELETE) \/channels\/(\d+)$/, changeThread],
  ];
}

/** Without the Message Content intent, even the messages of the application's own webhook come empty. */
function asBotSees(message: Message): Message {
  return message.webhook_id ? { ...message, content: "", embeds: [], components: [] } : message;
}

/** Fields left out keep their value, and no edit makes a message public or private. */
export function applyEdit(stored: Stored, body: any): void {
  const { content, embeds, components, flags } = { ...stored.message, ...body };
  const fixed = stored.message.flags & (Flag.ephemeral | Flag.componentsV2);
  const edited = { content, embeds, components, flags: (flags & ~Flag.ephemeral) | fixed };
  enforce(messageFaults({ ...edited, allowed_mentions: body.allowed_mentions }));
  stored.message = { ...stored.message, ...edited };
  stored.edits++;
}

/** Discord notifies from the content alone, and takes no notice of backslashes. */
export function pingsOf(world: World, channel: Channel, { content = "", allowed_mentions: allowed }: any): string[] {
  const lets = (kind: string, id = ""): boolean => allowed.parse?.includes(kind) || allowed[kind]?.includes(id);
  const mayPingAll = world.botMay(channel, Bit.mentionAll);
  const roles = world.guilds.get(channel.guild_id ?? "")?.roles ?? [];
  const pings = [...content.matchAll(/<@(&?)!?(\d+)>|@(everyone|here)/g)].flatMap(([, isRole, id, all]) => {
    if (all) return lets("everyone") && mayPingAll ? all : [];
    if (!isRole) return lets("users", id) ? id : [];
    return lets("roles", id) && (mayPingAll || roles.some((role) => role.id === id && role.mentionable)) ? id : [];
  });
  return [...new Set(pings)];
}
