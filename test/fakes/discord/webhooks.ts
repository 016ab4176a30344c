// A channel's webhooks. Where Discord's documentation leaves a point open, this takes the least convenient reading.
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Faults } from "./faults.ts";
import type { Gateway } from "./gateway.ts";
import { type Call, enforce, Refusal, type Route, Violation } from "./http.ts";
import { messageFaults, threadFaults } from "./limits.ts";
import { visibleChannel } from "./lookups.ts";
import { applyEdit, pingsOf, REQUIRE_TAG } from "./messages.ts";
import { Bit, type Channel, isThread, Kind, type Webhook, type World } from "./world.ts";

export interface WebhookAdmin {
  in(channel: ChannelRef): Webhook[];
  /** Adds one that a person made. */
  add(channel: ChannelRef): void;
  delete(webhook: Webhook): void;
  move(webhook: Webhook, to: ChannelRef): void;
  /** Runs once, after the next listing of the channel's webhooks and before its answer leaves. */
  afterListing(channel: ChannelRef, change: () => void): void;
  /** From now on, creating one in this channel fails with this code. */
  refuse(channel: ChannelRef, code: number): void;
  /** From now on, each webhook of the channel answers this many requests, then one with HTTP 429, and so on. */
  limit(channel: ChannelRef, requests: number): void;
}

const MAX_PER_CHANNEL = 15;

export function createWebhooks(
  world: World,
  gateway: Gateway,
  faults: Faults,
): { routes: Route[]; admin: WebhookAdmin } {
  const answered404 = new Set<string>();
  const changes = new Map<string, () => void>();
  const refusals = new Map<string, number>();
  const limits = new Map<string, { requests: number; used: number }>();
  const inChannel = (id: string): Webhook[] => [...world.webhooks.values()].filter((each) => each.channel_id === id);

  function add(channel_id: string, name: string, application_id: string | null): Webhook {
    const id = world.newId();
    const webhook: Webhook = { id, type: 1, name, channel_id, token: `hook-secret-${id}`, application_id };
    world.webhooks.set(id, webhook);
    return webhook;
  }

  function manageable(id: string): void {
    const channel = visibleChannel(world, id);
    if (!channel.guild_id || isThread(channel)) throw new Violation(400, 50024, "This channel has no webhooks");
    if (!world.botMay(channel, Bit.manageWebhooks)) throw new Refusal(403, 50013, "Missing Permissions");
  }

  function list(_: Call, id: string): Webhook[] {
    manageable(id);
    const listed = structuredClone(inChannel(id)).reverse();
    changes.get(id)?.();
    changes.delete(id);
    return listed;
  }

  function create({ body }: Call, id: string): Webhook {
    manageable(id);
    checkName(body.name, "name");
    if (refusals.has(id)) throw new Refusal(400, refusals.get(id)!, "A refusal that a test asked for");
    if (inChannel(id).length >= MAX_PER_CHANNEL) throw new Refusal(400, 30007, "Maximum number of webhooks reached");
    return add(id, body.name, world.applicationId);
  }

  /** The webhook, and the channel or thread that the request is about. */
  function open({ query }: Call, id: string, token: string): { webhook: Webhook; channel: Channel } {
    const webhook = world.webhooks.get(id);
    if (!webhook || world.deleted.has(webhook.channel_id)) {
      if (answered404.has(id)) throw new Violation(404, 10015, "A webhook that was already answered with 404");
      answered404.add(id);
      throw new Refusal(404, 10015, "Unknown Webhook");
    }
    if (webhook.token !== token) throw new Refusal(401, 50027, "Invalid Webhook Token");
    if (!webhook.application_id) throw new Violation(403, 0, "Somebody else's webhook");
    const limit = limits.get(webhook.channel_id);
    if (limit && ++limit.used % (limit.requests + 1) === 0)
      throw new Refusal(429, 0, "You are being rate limited.", { "retry-after": "0.01" });
    const channel = world.channels.get(query.get("thread_id") ?? webhook.channel_id);
    if (
      !channel ||
      world.deleted.has(channel.id) ||
      (query.has("thread_id") && channel.parent_id !== webhook.channel_id)
    )
      throw new Refusal(400, 10003, "Unknown Channel");
    return { webhook, channel };
  }

  function openForumPost(forum: Channel, { thread_name: name, applied_tags = [] }: any, owner_id: string): Channel {
    if (!name)
      throw new Refusal(400, 220_001, "Webhooks posted to forum channels must have a thread_name or thread_id");
    enforce(threadFaults({ name, applied_tags }));
    if (forum.flags! & REQUIRE_TAG && applied_tags.length === 0) throw new Refusal(400, 40067, "A tag is required");
    const { guild_id, id: parent_id } = forum;
    const thread = world.addChannel({ type: Kind.thread, guild_id, parent_id, owner_id, name, applied_tags });
    gateway.dispatch(guild_id, "THREAD_CREATE", thread);
    return thread;
  }

  /** A webhook posts whatever the bot's own permissions are, and knows no nonce. */
  function execute(call: Call, id: string, token: string): unknown {
    const { body, query } = call;
    const { webhook, channel } = open(call, id, token);
    return faults.around(channel.id, call, () => {
      enforce([...messageFaults(body), ...(query.get("wait") === "true" ? [] : ["no wait"])]);
      checkName(body.username, "username");
      const inForum = channel.type === Kind.forum;
      if (body.thread_name && !inForum) throw new Refusal(400, 220_003, "Webhooks can only create threads in forums");
      if (channel.thread_metadata?.locked) throw new Refusal(403, 160_005, "Thread is locked");
      if (channel.thread_metadata) channel.thread_metadata.archived = false;
      const holder = inForum ? openForumPost(channel, body, id) : channel;
      const author = { ...world.bot, id, username: body.username, avatar: body.avatar_url ?? null };
      const kept = query.get("with_components") === "true" ? body : { ...body, components: [] };
      const stored = world.draft(holder.id, kept, author, inForum ? holder.id : undefined);
      Object.assign(stored.message, { webhook_id: id, application_id: webhook.application_id });
      stored.pings = pingsOf(world, holder, body);
      world.messagesIn(holder.id).push(stored);
      return stored.message;
    });
  }

  function oneMessage(call: Call, id: string, token: string, messageId: string): unknown {
    const { channel } = open(call, id, token);
    const all = world.messagesIn(channel.id);
    const stored = all.find(({ message }) => message.id === messageId && message.webhook_id === id);
    if (!stored) throw new Refusal(404, 10008, "Unknown Message");
    if (call.method === "GET") return stored.message;
    if (world.failingChanges.has(channel.id)) throw new Refusal(500, 0, "500: Internal Server Error");
    if (call.method === "DELETE") return void all.splice(all.indexOf(stored), 1);
    if (channel.thread_metadata?.archived) throw new Refusal(400, 50083, "Thread is archived");
    enforce("username" in call.body || "avatar_url" in call.body ? ["a name or icon in an edit"] : []);
    applyEdit(stored, call.body);
    stored.pings = [...new Set([...stored.pings, ...pingsOf(world, channel, call.body)])];
    return stored.message;
  }

  return {
    routes: [
      [/^GET \/channels\/(\d+)\/webhooks$/, list],
      [/^POST \/channels\/(\d+)\/webhooks$/, create],
      [/^DELETE \/webhooks\/(\d+)$/, (_, id) => void world.webhooks.delete(id)],
      [/^POST \/webhooks\/(\d+)\/(hook-[^/]+)$/, execute],
      [/^(?:GET|PATCH|DELETE) \/webhooks\/(\d+)\/(hook-[^/]+)\/messages\/(\d+)$/, oneMessage],
    ],
    admin: {
      in: ({ id }) => inChannel(id),
      add: ({ id }) => void add(id, "Feedkeep", null),
      delete: ({ id }) => void world.webhooks.delete(id),
      move: (webhook, to) => void Object.assign(webhook, { channel_id: to.id }),
      afterListing: ({ id }, change) => void changes.set(id, change),
      refuse: ({ id }, code) => void refusals.set(id, code),
      limit: ({ id }, requests) => void limits.set(id, { requests, used: 0 }),
    },
  };
}

function checkName(name: string, field: string): void {
  enforce(name.trim() && name.length <= 80 && name.isWellFormed() ? [] : [`the length of ${field}`]);
  const word = /clyde|discord|here|everyone/i.exec(name)?.[0];
  if (word)
    throw new Refusal(400, 50035, `Invalid Form Body\n${field}[USERNAME_INVALID_CONTAINS]: Cannot contain "${word}"`);
}
