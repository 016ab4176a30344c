import {
  type APIMessage,
  RESTJSONErrorCodes as Code,
  ComponentType,
  EmbedType,
  MessageType,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import type { FindResult, UnconfirmedSend } from "../../../src/chat/platform.ts";
import { type Api, nullOn } from "../api.ts";
import { type DiscordChannel, isForum, isVoice, type Resources } from "../directory/resources.ts";
import { renderPost, threadName } from "../render/post.ts";
import { isPrivate } from "../render/private.ts";
import { recentThreads } from "./forum.ts";

/** How far our clock may be ahead of Discord's. */
const CLOCK_SKEW_MS = 5 * 60_000;
const PAGE_SIZE = 100;

export function createFinder(
  api: Api,
  resources: Resources,
): (channelId: string, unconfirmed: UnconfirmedSend) => Promise<FindResult> {
  /**
   * Where an interrupted search resumes, by channel. A long search that started over would hit the rate limit every
   * time.
   */
  const cursors = new Map<string, { key: string; after: string }>();

  async function inHistory(
    channel: DiscordChannel,
    unconfirmed: UnconfirmedSend,
    botId: string,
  ): Promise<string | undefined> {
    const channelId = channel.id;
    const { key } = unconfirmed.outgoing;
    const earlier = cursors.get(channelId);
    const matches = matcher(unconfirmed, botId);
    // Without Connect, a voice channel takes posts but refuses its history as if the channel were hidden.
    const unreadable = [Code.MissingPermissions, ...(isVoice(channel) ? [Code.MissingAccess] : [])];
    let after = earlier?.key === key ? earlier.after : String(earliestId(unconfirmed));
    for (;;) {
      const page = await api
        .call<APIMessage[]>("GET", `${Routes.channelMessages(channelId)}?limit=${PAGE_SIZE}&after=${after}`)
        .catch(nullOn(...unreadable));
      const messages = (page ?? []).toSorted(byAge);
      const found = messages.find(matches);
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
    const matches = matcher(unconfirmed, botId);
    for (const thread of threads.filter(({ id, owner_id }) => owner_id === botId && BigInt(id) > after).sort(byAge)) {
      const starter = await api
        .call<APIMessage>("GET", Routes.channelMessage(thread.id, thread.id))
        .catch(nullOn(Code.MissingAccess, Code.MissingPermissions, Code.UnknownMessage, Code.UnknownChannel));
      if (starter ? matches(starter) : thread.name === threadName(unconfirmed.outgoing.title)) return thread.id;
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

function matcher({ outgoing, earlier = [] }: UnconfirmedSend, botId: string): (message: APIMessage) => boolean {
  // A message that release 0.1.0 sent has its links' labels whole.
  const wanted = [outgoing, ...earlier].flatMap(({ message, pings }) =>
    [false, true].map((wholeLabels) => fingerprint(renderPost(message, pings, wholeLabels))),
  );
  return (message) =>
    message.author.id === botId &&
    message.type === MessageType.Default &&
    !message.interaction_metadata &&
    !isPrivate(message) &&
    wanted.includes(fingerprint(message));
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
  return [content, ...texts].join("|").replace(/\s/g, "");
}
