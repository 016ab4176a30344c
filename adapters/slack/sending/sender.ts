import type { WebClient } from "@slack/web-api";
import { say } from "../../../src/chat/message.ts";
import type { ActionResult, FindResult, Outgoing, Sender, SendFailure } from "../../../src/chat/platform.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { MINUTE, SECOND } from "../../../src/time.ts";
import { errorCode, NOT_INSTALLED, nullOn, REMOVED, toSendFailure } from "../failures.ts";
import type { CommonOptions } from "../options.ts";
import { sendPrivate } from "../private.ts";
import { renderPost, renderPrivate } from "../render/message.ts";
import { renderNewPost } from "../render/new-post.ts";
import { INVALID_TOKEN_CODES } from "../tokens.ts";
import type { Workspaces } from "../workspaces.ts";
import { senderArguments } from "./custom-sender.ts";
import { createSearch, metadataOf } from "./history.ts";
import { withWorkspaceLinks } from "./message-links.ts";

const DONE: ActionResult = { kind: "done" };

const WITHDRAWN: Outgoing = {
  key: "withdrawn",
  message: say("This message was withdrawn."),
  title: "This message was withdrawn.",
  pings: [],
  categories: [],
};

class BotRemovedError extends Error {}

export function createSender(workspaces: Workspaces, { commandPrefix, wasRemoved }: CommonOptions): Sender {
  const search = createSearch();

  async function attempt<T>(team: string, work: (client: WebClient) => Promise<T>): Promise<T | SendFailure> {
    let hasClient = false;
    try {
      const workspace = await workspaces.find(team);
      if (!workspace) return { kind: "gone", reason: NOT_INSTALLED };
      hasClient = true;
      return await work(workspace.client);
    } catch (error) {
      if (error instanceof BotRemovedError) return { kind: "gone", reason: REMOVED };
      if (workspaces.usesOAuth && INVALID_TOKEN_CODES.includes(errorCode(error)))
        return { kind: "gone", reason: NOT_INSTALLED };
      const failure = toSendFailure(error);
      // An error in `workspaces.find` came before the request, so nothing was sent and the channel is not at fault.
      return hasClient || failure.kind === "retry" ? failure : { kind: "offline", reason: failure.reason };
    }
  }

  /**
   * On `not_in_channel`, which means that `call` had no effect, joins the channel and calls again, unless someone
   * removed the bot from it.
   */
  async function joinIfNeeded<T>(client: WebClient, ref: ChannelRef, call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      if (errorCode(error) !== "not_in_channel") throw error;
      if (await wasRemoved(ref)) throw new BotRemovedError();
      await client.conversations.join({ channel: ref.id }).catch((refusal: unknown) => {
        // A failed join must not count as `refused`, which blames the message, so `not_in_channel` is thrown instead.
        throw toSendFailure(refusal).kind === "refused" ? error : refusal;
      });
      return call();
    }
  }

  return {
    // Slack allows a workspace "several hundred" messages a minute.
    pace: { gapMs: 200, per: "server" },
    // Slack has no idempotency key, can store a post after the time-out, and can be slow to show it in history.
    lateArrival: { waitMs: 20 * SECOND, searchGapsMs: [10 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE] },

    send: (ref, outgoing) =>
      attempt(ref.server, async (client) => {
        const channel = ref.id;
        const unfurl = outgoing.message.preview === true;
        const content = renderNewPost(await withWorkspaceLinks(client, outgoing), commandPrefix);
        const { ts = "" } = await joinIfNeeded(client, ref, () =>
          client.chat.postMessage({
            channel,
            ...content,
            ...senderArguments(outgoing.sender),
            metadata: metadataOf(outgoing),
            unfurl_links: unfurl,
            unfurl_media: unfurl,
          }),
        );
        return { kind: "sent", messageId: ts } as const;
      }),

    find: (ref, unconfirmed) =>
      attempt(ref.server, async (client): Promise<FindResult> => {
        const channel = ref.id;
        const unreadable = nullOn("missing_scope", "not_in_channel", "no_permission", "access_denied");
        const messageId = await joinIfNeeded(client, ref, () => search(client, channel, unconfirmed)).catch(unreadable);
        return messageId ? { kind: "found", messageId } : { kind: "absent" };
      }),

    edit: (ref, ts, outgoing) =>
      attempt(ref.server, async (client) => {
        const channel = ref.id;
        const content = renderPost({ ...outgoing, pings: [] }, commandPrefix);
        // `chat.update` documents no `unfurl_*`. Previews are attachments, so an empty list also removes any that came.
        const previews = outgoing.message.preview ? {} : { unfurl_links: false, unfurl_media: false, attachments: [] };
        await joinIfNeeded(client, ref, () =>
          client.chat.update({ channel, ts, ...content, ...previews, parse: "none" }),
        );
        return DONE;
      }),

    remove: ({ server, id: channel }, ts) =>
      attempt(server, async (client) => {
        try {
          await client.chat.delete({ channel, ts }).catch(nullOn("message_not_found"));
        } catch (error) {
          // Slack may refuse to delete a message that was sent under another name. The new key hides it from `find`.
          if (errorCode(error) !== "cant_delete_message") throw error;
          const content = renderPost(WITHDRAWN, commandPrefix);
          await client.chat.update({ channel, ts, ...content, attachments: [], metadata: metadataOf(WITHDRAWN) });
        }
        return DONE;
      }),

    // A Slack thread has no name, and exists once it has a reply.
    openThread: (ref, ts) =>
      attempt(ref.server, async (client) => {
        const channel = ref.id;
        const thread = await joinIfNeeded(client, ref, () => client.conversations.replies({ channel, ts, limit: 1 }));
        if (!thread.messages?.[0]?.reply_count) {
          await client.chat.postMessage({ channel, thread_ts: ts, text: "Discuss this post here." });
        }
        return DONE;
      }),

    publish: async () => DONE,

    sendPrivate: (account, message, channel) =>
      attempt(account.server, async (client) => {
        const here = channel?.server === account.server ? channel.id : undefined;
        await sendPrivate(client, account.id, renderPrivate(message, commandPrefix), here);
        return DONE;
      }),
  };
}
