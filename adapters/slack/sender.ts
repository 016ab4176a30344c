import type { MessageMetadata, WebClient } from "@slack/web-api";
import type { Doubt, Failure, FindResult, Outcome, Outgoing, Sender } from "../../src/chat/platform.ts";
import { codeOf, failureOf, NOT_INSTALLED, nullOn } from "./failure.ts";
import { tellPrivately } from "./private.ts";
import { renderPost, renderPrivate } from "./render/message.ts";
import { DEAD_TOKEN } from "./tokens.ts";
import type { Workspaces } from "./workspaces.ts";

const DONE: Outcome = { kind: "done" };

/** Stored with every post. Slack would silently drop metadata whose type has a dot. */
const POST_EVENT = "feedkeep_post";

/** How far our clock may be ahead of Slack's. */
const CLOCK_SKEW_MS = 3_600_000;

export function createSender(workspaces: Workspaces, commandPrefix: string): Sender {
  async function attempt<T>(team: string, work: (client: WebClient) => Promise<T>): Promise<T | Failure> {
    let begun = false;
    try {
      const workspace = await workspaces.find(team);
      if (!workspace) return { kind: "gone", reason: NOT_INSTALLED };
      begun = true;
      return await work(workspace.client);
    } catch (error) {
      if (workspaces.many && DEAD_TOKEN.includes(codeOf(error))) return { kind: "gone", reason: NOT_INSTALLED };
      const failure = failureOf(error);
      // A fault in finding the token says nothing about the message or its channel.
      return begun || failure.kind === "retry" ? failure : { kind: "offline", reason: failure.reason };
    }
  }

  return {
    // Slack allows a workspace "several hundred" messages a minute.
    pace: { gapMs: 200, per: "server" },

    send: ({ server, id: channel }, outgoing) =>
      attempt(server, async (client) => {
        const unfurl = outgoing.message.preview === true;
        const { ts = "" } = await asMember(client, channel, () =>
          client.chat.postMessage({
            channel,
            ...renderPost(outgoing, commandPrefix),
            metadata: metadataOf(outgoing),
            mrkdwn: false,
            unfurl_links: unfurl,
            unfurl_media: unfurl,
          }),
        );
        return { kind: "sent", messageId: ts } as const;
      }),

    find: ({ server, id: channel }, doubt) =>
      attempt(server, async (client): Promise<FindResult> => {
        const unreadable = nullOn("missing_scope", "not_in_channel", "no_permission", "access_denied");
        const messageId = await asMember(client, channel, () => search(client, channel, doubt)).catch(unreadable);
        return messageId ? { kind: "found", messageId } : { kind: "absent" };
      }),

    edit: ({ server, id: channel }, ts, outgoing) =>
      attempt(server, async (client) => {
        const content = renderPost({ ...outgoing, pings: [] }, commandPrefix);
        await asMember(client, channel, () => client.chat.update({ channel, ts, ...content, parse: "none" }));
        return DONE;
      }),

    remove: ({ server, id: channel }, ts) =>
      attempt(server, async (client) => {
        await client.chat.delete({ channel, ts }).catch(nullOn("message_not_found"));
        return DONE;
      }),

    // A Slack thread has no name, and exists once it has a reply.
    openThread: ({ server, id: channel }, ts) =>
      attempt(server, async (client) => {
        const thread = await asMember(client, channel, () => client.conversations.replies({ channel, ts, limit: 1 }));
        if (!thread.messages?.[0]?.reply_count) {
          await client.chat.postMessage({ channel, thread_ts: ts, text: "Discuss this post here." });
        }
        return DONE;
      }),

    publish: async () => DONE,

    tell: (account, message, channel) =>
      attempt(account.server, async (client) => {
        const here = channel?.server === account.server ? channel.id : undefined;
        await tellPrivately(client, account.id, renderPrivate(message, commandPrefix), here);
        return DONE;
      }),
  };
}

function metadataOf({ key }: Outgoing): MessageMetadata {
  return { event_type: POST_EVENT, event_payload: { key } };
}

/** Joins a public channel when Slack says that the bot is not in it, which also means that nothing was done. */
async function asMember<T>(client: WebClient, channel: string, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (codeOf(error) !== "not_in_channel") throw error;
    const joined = await client.conversations.join({ channel }).catch(nullOn("method_not_supported_for_channel_type"));
    if (!joined) throw error;
    return call();
  }
}

async function search(client: WebClient, channel: string, { outgoing, since, after }: Doubt): Promise<string | null> {
  const earliest = Math.max(0, (since - CLOCK_SKEW_MS) / 1000);
  const oldest = after && Number(after) > earliest ? after : earliest.toFixed(6);
  let cursor: string | undefined;
  do {
    const page = await client.conversations.history({
      channel,
      oldest,
      cursor,
      limit: 200,
      include_all_metadata: true,
    });
    // The newest comes first, and of two copies the earlier is wanted.
    const found = page.messages?.findLast(({ metadata }) => {
      const payload: { key?: string } | undefined = metadata?.event_payload;
      return metadata?.event_type === POST_EVENT && payload?.key === outgoing.key;
    });
    if (found?.ts) return found.ts;
    cursor = page.response_metadata?.next_cursor;
  } while (cursor);
  return null;
}
