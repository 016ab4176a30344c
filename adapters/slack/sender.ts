import type { WebClient } from "@slack/web-api";
import type { ActionResult, FindResult, Sender, SendFailure } from "../../src/chat/platform.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import { codeOf, failureOf, NOT_INSTALLED, nullOn, REMOVED } from "./failure.ts";
import { createSearch, metadataOf } from "./history.ts";
import type { CommonOptions } from "./options.ts";
import { tellPrivately } from "./private.ts";
import { renderPost, renderPrivate } from "./render/message.ts";
import { DEAD_TOKEN } from "./tokens.ts";
import type { Workspaces } from "./workspaces.ts";

const DONE: ActionResult = { kind: "done" };

class Removed extends Error {}

export function createSender(workspaces: Workspaces, { commandPrefix, removals }: CommonOptions): Sender {
  const search = createSearch();

  async function attempt<T>(team: string, work: (client: WebClient) => Promise<T>): Promise<T | SendFailure> {
    let begun = false;
    try {
      const workspace = await workspaces.find(team);
      if (!workspace) return { kind: "gone", reason: NOT_INSTALLED };
      begun = true;
      return await work(workspace.client);
    } catch (error) {
      if (error instanceof Removed) return { kind: "gone", reason: REMOVED };
      if (workspaces.many && DEAD_TOKEN.includes(codeOf(error))) return { kind: "gone", reason: NOT_INSTALLED };
      const failure = failureOf(error);
      // A fault in finding the token says nothing about the message or its channel.
      return begun || failure.kind === "retry" ? failure : { kind: "offline", reason: failure.reason };
    }
  }

  /** Joins a public channel when Slack says that the bot is not in it, which also means that nothing was done. */
  async function asMember<T>(client: WebClient, where: ChannelRef, call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      if (codeOf(error) !== "not_in_channel") throw error;
      if (await removals.has(where)) throw new Removed();
      await client.conversations.join({ channel: where.id }).catch((refusal: unknown) => {
        // Whatever keeps the bot out is no fault of this message.
        throw failureOf(refusal).kind === "refused" ? error : refusal;
      });
      return call();
    }
  }

  return {
    // Slack allows a workspace "several hundred" messages a minute.
    pace: { gapMs: 200, per: "server" },

    send: (where, outgoing) =>
      attempt(where.server, async (client) => {
        const channel = where.id;
        const unfurl = outgoing.message.preview === true;
        const { ts = "" } = await asMember(client, where, () =>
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

    find: (where, doubt) =>
      attempt(where.server, async (client): Promise<FindResult> => {
        const channel = where.id;
        const unreadable = nullOn("missing_scope", "not_in_channel", "no_permission", "access_denied");
        const messageId = await asMember(client, where, () => search(client, channel, doubt)).catch(unreadable);
        return messageId ? { kind: "found", messageId } : { kind: "absent" };
      }),

    edit: (where, ts, outgoing) =>
      attempt(where.server, async (client) => {
        const channel = where.id;
        const content = renderPost({ ...outgoing, pings: [] }, commandPrefix);
        await asMember(client, where, () => client.chat.update({ channel, ts, ...content, parse: "none" }));
        return DONE;
      }),

    remove: ({ server, id: channel }, ts) =>
      attempt(server, async (client) => {
        await client.chat.delete({ channel, ts }).catch(nullOn("message_not_found"));
        return DONE;
      }),

    // A Slack thread has no name, and exists once it has a reply.
    openThread: (where, ts) =>
      attempt(where.server, async (client) => {
        const channel = where.id;
        const thread = await asMember(client, where, () => client.conversations.replies({ channel, ts, limit: 1 }));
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
