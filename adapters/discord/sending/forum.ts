// A forum post is a thread, and its first message has the thread's id.
import { type APIThreadChannel, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import type { Outgoing } from "../../../src/chat/platform.ts";
import { type Api, hasCode, nullOn } from "../api.ts";
import type { DiscordChannel } from "../directory/resources.ts";
import { type PostBody, threadName } from "../render/post.ts";

const MAX_TAGS = 5;

export async function postInForum(
  api: Api,
  forum: DiscordChannel,
  outgoing: Outgoing,
  message: PostBody,
): Promise<string> {
  const thread = await api.call<APIThreadChannel>("POST", Routes.threads(forum.id), {
    name: threadName(outgoing.title),
    applied_tags: chooseTags(forum, outgoing.categories),
    message: { ...message, content: withThreadLinks(message.content, forum.id) },
  });
  return thread.id;
}

/** A link to an earlier message of the forum must name that message's thread, and not the forum. */
export function withThreadLinks(content: string, forumId: string): string {
  return content.replace(new RegExp(`(//discord\\.com/channels/\\d+)/${forumId}/(\\d+)`, "g"), "$1/$2/$2");
}

export function chooseTags(forum: DiscordChannel, categories: string[]): string[] {
  const normalizeTag = (name: string): string =>
    name
      .normalize("NFKD")
      .replace(/[\p{M}\s_-]/gu, "")
      .toLowerCase();
  const wanted = new Set(categories.map(normalizeTag));
  const usable = forum.tags.filter((tag) => !tag.moderated);
  const matched = usable.filter((tag) => wanted.has(normalizeTag(tag.name)));
  const chosen = matched.length === 0 && forum.requiresTag ? usable.slice(0, 1) : matched.slice(0, MAX_TAGS);
  return chosen.map((tag) => tag.id);
}

export async function removeFromForum(api: Api, threadId: string): Promise<void> {
  const alreadyGone = nullOn(Code.UnknownChannel, Code.UnknownMessage);
  try {
    await api.call("DELETE", Routes.channel(threadId)).catch(alreadyGone);
  } catch (error) {
    // Deleting a thread takes Manage Threads, for which the bot does not ask.
    if (!hasCode(error, Code.MissingPermissions)) throw error;
    await api.call("DELETE", Routes.channelMessage(threadId, threadId)).catch(alreadyGone);
  }
}

/** The forum's open threads, and those archived since `since`. */
export async function recentThreads(api: Api, forum: DiscordChannel, since: number): Promise<APIThreadChannel[]> {
  type Page = { threads: APIThreadChannel[]; has_more?: boolean };
  const active = await api.call<Page>("GET", Routes.guildActiveThreads(forum.server));
  const threads = active.threads.filter((thread) => thread.parent_id === forum.id);
  for (const query = new URLSearchParams({ limit: "100" }); ; ) {
    const page = await api
      .call<Page>("GET", `${Routes.channelThreads(forum.id, "public")}?${query}`)
      .catch(nullOn(Code.MissingAccess, Code.MissingPermissions));
    threads.push(...(page?.threads ?? []));
    const oldest = page?.threads.at(-1)?.thread_metadata?.archive_timestamp;
    if (!page?.has_more || !oldest || Date.parse(oldest) < since) return threads;
    query.set("before", oldest);
  }
}
