import {
  type APIMessage,
  RESTJSONErrorCodes as Code,
  ComponentType,
  EmbedType,
  MessageType,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import { LRUCache } from "lru-cache";
import type { FindResult, UnconfirmedSend } from "../../../src/chat/platform.ts";
import { type Api, nullOn } from "../api.ts";
import { type DiscordChannel, isForum, isVoice, type Resources } from "../directory/resources.ts";
import { renderPost, threadName } from "../render/post.ts";
import { isPrivate } from "../render/private.ts";
import type { WebhookMessages } from "../webhooks/messages.ts";
import { webhookName } from "../webhooks/requirements.ts";
import { recentThreads } from "./forum.ts";

/** How far our clock may be ahead of Discord's. */
const CLOCK_SKEW_MS = 5 * 60_000;
const PAGE_SIZE = 100;
const MAX_CACHED_FINGERPRINTS = 2000;

export function createFinder(
  api: Api,
  resources: Resources,
  webhookMessages: WebhookMessages,
): (channelId: string, unconfirmed: UnconfirmedSend) => Promise<FindResult> {
  /**
   * Where an interrupted search resumes, by channel. A long search that started over would hit the rate limit every
   * time.
   */
  const cursors = new Map<string, { key: string; after: string }>();

  /** Of webhooks' messages, by id. Each takes a request, which a search after a rate limit must not repeat. */
  const fingerprints = new LRUCache<string, string>({ max: MAX_CACHED_FINGERPRINTS });

  function matcher(
    channel: DiscordChannel,
    unconfirmed: UnconfirmedSend,
    botId: string,
  ): (message: APIMessage) => Promise<boolean> {
    const wanted = wantedFingerprints(unconfirmed);
    const name = customName(unconfirmed);
    return async (message) => {
      if (message.type !== MessageType.Default || message.interaction_metadata || isPrivate(message)) return false;
      if (message.author.id === botId) return wanted.includes(fingerprint(message));
      if (name === undefined || !(await resources.webhooks.owns(message))) return false;
      if (!fingerprints.has(message.id)) {
        const whole = await webhookMessages.read(channel, message);
        // The content is out of reach once the webhook is gone. A channel has one send under way at a time, so a message
        // under the same name that came after the last confirmed one is taken to be it.
        if (!whole) return message.author.username === name;
        fingerprints.set(message.id, fingerprint(whole));
      }
      return wanted.includes(fingerprints.get(message.id) ?? "");
    };
  }

  async function inHistory(
    channel: DiscordChannel,
    unconfirmed: UnconfirmedSend,
    botId: string,
  ): Promise<string | undefined> {
    const channelId = channel.id;
    const { key } = unconfirmed.outgoing;
    const earlier = cursors.get(channelId);
    const matches = matcher(channel, unconfirmed, botId);
    // Without Connect, a voice channel takes posts but refuses its history as if the channel were hidden.
    const unreadable = [Code.MissingPermissions, ...(isVoice(channel) ? [Code.MissingAccess] : [])];
    let after = earlier?.key === key ? earlier.after : String(earliestId(unconfirmed));
    for (;;) {
      const page = await api
        .call<APIMessage[]>("GET", `${Routes.channelMessages(channelId)}?limit=${PAGE_SIZE}&after=${after}`)
        .catch(nullOn(...unreadable));
      const messages = (page ?? []).toSorted(byAge);
      const found = await findInTurn(messages, matches);
      const last = messages[PAGE_SIZE - 1];
      if (found || !last) {
        cursors.delete(channelId);
        return found?.id;
      }
      after = last.id;
      cursors.set(channelId, { key, after });
    }
  }

  async function inForum(
    forum: DiscordChannel,
    unconfirmed: UnconfirmedSend,
    botId: string,
  ): Promise<string | undefined> {
    const after = earliestId(unconfirmed);
    const threads = await recentThreads(api, forum, unconfirmed.since - CLOCK_SKEW_MS);
    const matches = matcher(forum, unconfirmed, botId);
    // Discord does not document who owns a thread that a webhook opened.
    const anyOwner = customName(unconfirmed) !== undefined;
    const candidates = threads.filter(({ id, owner_id }) => (anyOwner || owner_id === botId) && BigInt(id) > after);
    for (const thread of candidates.sort(byAge)) {
      const starter = await api
        .call<APIMessage>("GET", Routes.channelMessage(thread.id, thread.id))
        .catch(nullOn(Code.MissingAccess, Code.MissingPermissions, Code.UnknownMessage, Code.UnknownChannel));
      const hasItsName = thread.owner_id === botId && thread.name === threadName(unconfirmed.outgoing.title);
      if (starter ? await matches(starter) : hasItsName) return thread.id;
    }
    return undefined;
  }

  return async (channelId, unconfirmed) => {
    const channel = await resources.channel(channelId);
    const botId = await api.botId();
    const messageId = await (isForum(channel)
      ? inForum(channel, unconfirmed, botId)
      : inHistory(channel, unconfirmed, botId));
    return messageId ? { kind: "found", messageId } : { kind: "absent" };
  };
}

/** A lower bound for the unconfirmed message's id. Discord's ids (snowflakes) begin with a timestamp. */
function earliestId({ since, after }: UnconfirmedSend): bigint {
  const byClock = (BigInt(Math.floor(since - CLOCK_SKEW_MS)) - SnowflakeUtil.epoch) << 22n;
  const lastSent = BigInt(after ?? 0);
  return byClock > lastSent ? byClock : lastSent;
}

function byAge(a: { id: string }, b: { id: string }): number {
  return Number(BigInt(a.id) - BigInt(b.id));
}

async function findInTurn<T>(items: T[], matches: (item: T) => Promise<boolean>): Promise<T | undefined> {
  for (const item of items) if (await matches(item)) return item;
  return undefined;
}

/** The name under which a webhook may have sent the message, in any of its layouts. */
function customName({ outgoing, earlier = [] }: UnconfirmedSend): string | undefined {
  const sender = [outgoing, ...earlier].find((layout) => layout.sender)?.sender;
  return sender && webhookName(sender.name);
}

function wantedFingerprints({ outgoing, earlier = [] }: UnconfirmedSend): string[] {
  // A message that release 0.1.0 sent has its links' labels whole.
  return [outgoing, ...earlier].flatMap(({ message, pings }) =>
    [false, true].map((wholeLabels) => fingerprint(renderPost(message, pings, wholeLabels))),
  );
}

/**
 * Identifies a message by its controls' ids or else its text, because history returns no nonce. White space and link
 * previews are ignored: Discord trims the one and adds the other.
 */
function fingerprint({
  content,
  embeds,
  components = [],
}: Pick<APIMessage, "content" | "embeds" | "components">): string {
  const controls = components.flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []));
  const ids = controls.flatMap((control) => ("custom_id" in control ? [control.custom_id] : []));
  if (ids.length > 0) return JSON.stringify(ids);
  // A gallery's further embeds have only a picture, and Discord may merge them into the first.
  const richEmbeds = embeds.filter(
    ({ type = EmbedType.Rich, author, title, description }) =>
      type === EmbedType.Rich && (author || title || description),
  );
  const texts = richEmbeds.flatMap((embed) => [embed.author?.name, embed.title, embed.url, embed.description]);
  // In a forum, `postInForum` changes the channel in a link to an earlier message.
  return [content, ...texts].join("|").replace(/\s|(?<=discord\.com\/channels\/\d+)\/\d+/g, "");
}
