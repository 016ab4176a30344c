import {
  type APIInteraction,
  type APIInteractionResponse,
  type APIMessage,
  RESTJSONErrorCodes as Code,
  DiscordAPIError,
  InteractionResponseType,
  MessageFlags,
  type RawFile,
  type RESTAPIAttachment,
  type RequestData,
  Routes,
} from "discord.js";
import type { Reply } from "../../../src/chat/bot.ts";
import type { Block, Message } from "../../../src/chat/message.ts";
import { hasCode, REPLY_RETRIES, type ReplyClients } from "../api.ts";
import { isPrivate, renderPrivate } from "../render/private.ts";

export type MessageReply = Exclude<Reply, { kind: "form" }>;

/** Sends the responses to one interaction. They are all private: no method can change a message that others see. */
export interface Response {
  /** The first response, which must come within three seconds. */
  open(body: APIInteractionResponse): Promise<void>;
  /** Acknowledges the interaction as the first response, so that `finish` may come later. */
  defer(): Promise<void>;
  progress(message: Message): void;
  finish(reply: MessageReply): Promise<void>;
}

const PROGRESS_GAP_MS = 1500;
/** Progress replaces Discord's own "thinking…", and must not be taken for the answer. */
const STILL_WORKING: Block = { kind: "note", text: "⏳ Still working…" };
const ORIGINAL = "@original";

export function createResponse(
  { once, retrying: rest }: ReplyClients,
  { id, token, application_id, message: source }: APIInteraction,
): Response {
  const fromPrivateMessage = source !== undefined && isPrivate(source);
  /**
   * The message that `show` edits. For a control on a private message, `@original` is that message itself, so this is
   * null until `show` has created a follow-up.
   */
  let replyMessageId = fromPrivateMessage ? null : ORIGINAL;
  let progressRequest: Promise<unknown> = Promise.resolve();
  /** Infinite before `defer`, and while a progress message is being sent. */
  let nextProgressAt = Number.POSITIVE_INFINITY;
  let finished = false;

  async function open(body: APIInteractionResponse): Promise<void> {
    for (let retries = 0; ; retries++) {
      try {
        await once.post(Routes.interactionCallback(id, token), { body, auth: false });
        return;
      } catch (error) {
        // On a retry this means that the earlier attempt arrived, and not that another process has answered.
        if (retries > 0 && hasCode(error, Code.InteractionHasAlreadyBeenAcknowledged)) return;
        if (error instanceof DiscordAPIError || retries === REPLY_RETRIES) throw error;
      }
    }
  }

  async function show(reply: MessageReply): Promise<void> {
    if (replyMessageId) {
      await rest.patch(Routes.webhookMessage(application_id, token, replyMessageId), request(reply));
    } else {
      const followUp = await rest.post(Routes.webhook(application_id, token), request(reply, MessageFlags.Ephemeral));
      replyMessageId = (followUp as APIMessage).id;
    }
  }

  /** Discord's reference is of two minds on files under Components V2, so a refused one follows in a plain message. */
  async function showWithFile(reply: Extract<Reply, { kind: "message" }>): Promise<void> {
    try {
      await show(reply);
    } catch (error) {
      if (!reply.file || !(error instanceof DiscordAPIError) || error.status !== 400) throw error;
      await show({ kind: "message", message: reply.message });
      const { files, attachments } = upload(reply);
      const body = {
        content: files[0]?.name,
        flags: MessageFlags.Ephemeral,
        attachments,
        allowed_mentions: { parse: [] },
      };
      await rest.post(Routes.webhook(application_id, token), { auth: false, files, body });
    }
  }

  return {
    open,
    async defer() {
      await open(
        fromPrivateMessage
          ? { type: InteractionResponseType.DeferredMessageUpdate }
          : { type: InteractionResponseType.DeferredChannelMessageWithSource, data: { flags: MessageFlags.Ephemeral } },
      );
      nextProgressAt = 0;
    },
    progress(message) {
      if (finished || Date.now() < nextProgressAt) return;
      nextProgressAt = Number.POSITIVE_INFINITY;
      const blocks = [...message.blocks, STILL_WORKING];
      progressRequest = Promise.allSettled([show({ kind: "message", message: { blocks } })]).then(() => {
        nextProgressAt = Date.now() + PROGRESS_GAP_MS;
      });
    },
    async finish(reply) {
      finished = true;
      await progressRequest;
      if (reply.kind === "message") return showWithFile(reply);
      if (!fromPrivateMessage) return show(reply);
      await rest.patch(Routes.webhookMessage(application_id, token, ORIGINAL), request(reply));
      if (replyMessageId)
        await rest.delete(Routes.webhookMessage(application_id, token, replyMessageId), { auth: false });
    },
  };
}

function request(reply: MessageReply, flags = 0): RequestData {
  const { files, attachments } = upload(reply);
  const body = renderPrivate(reply.message, files[0]?.name);
  return { auth: false, files, body: { ...body, flags: body.flags | flags, attachments } };
}

function upload(reply: MessageReply): { files: RawFile[]; attachments: RESTAPIAttachment[] } {
  const file = reply.kind === "message" ? reply.file : undefined;
  // A component can only refer to a file whose name has these characters.
  const files = file ? [{ name: file.name.replace(/[^\w.-]/g, "_"), data: Buffer.from(file.content) }] : [];
  return { files, attachments: files.map(({ name }, index) => ({ id: String(index), filename: name })) };
}
