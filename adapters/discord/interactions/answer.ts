import { setTimeout as sleep } from "node:timers/promises";
import {
  type APIApplicationCommandAutocompleteInteraction,
  type APIInteraction,
  RESTJSONErrorCodes as Code,
  InteractionResponseType,
  InteractionType,
} from "discord.js";
import { LRUCache } from "lru-cache";
import type { Bot, Caller, Input, Reply } from "../../../src/chat/bot.ts";
import { say } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Log } from "../../../src/log.ts";
import { type Api, hasCode, type ReplyClients } from "../api.ts";
import { createDirectory } from "../directory/directory.ts";
import { type Resources, readMember } from "../directory/resources.ts";
import { renderSuggestions } from "../render/controls.ts";
import { renderForm } from "../render/form.ts";
import { readCommand, readInput } from "./input.ts";
import { createResponse, type MessageReply, type Response } from "./response.ts";

interface Dependencies {
  bot: Bot;
  api: Api;
  resources: Resources;
  replies: ReplyClients;
  log: Log;
}

/** Discord allows three seconds for the first response. This leaves one of them for the network. */
const FIRST_RESPONSE_MS = 2000;
/**
 * How long an interaction's id is kept to drop redeliveries. Discord rejects the acknowledgement of a later one, before
 * the bot acts on it.
 */
const DEDUPLICATE_MS = 30_000;
const MAX_SEEN_INTERACTIONS = 10_000;

const TOO_LATE = "The form was not ready in the three seconds that Discord allows. Please try again.";
const NOT_SHOWN =
  "Discord would not take the answer, though what you asked for may be done. The bot's log has the cause.";

export function createAnswerer({
  bot,
  api,
  resources,
  replies,
  log,
}: Dependencies): (interaction: APIInteraction) => Promise<void> {
  const seen = new LRUCache<string, true>({ max: MAX_SEEN_INTERACTIONS, ttl: DEDUPLICATE_MS });

  function callerOf(interaction: APIInteraction, response: Response): Caller | null {
    const user = interaction.member?.user ?? interaction.user;
    if (!user || !interaction.channel) return null;
    const channel: ChannelRef = { platform: "discord", server: interaction.guild_id ?? "", id: interaction.channel.id };
    const member = interaction.member ? readMember(interaction.member) : null;
    return {
      account: { platform: "discord", server: "", id: user.id },
      name: member?.name ?? user.global_name ?? user.username,
      channel,
      directory: createDirectory(api, resources, user.id, {
        channel,
        member,
        permissions: BigInt(interaction.member?.permissions ?? 0),
        botPermissions: BigInt(interaction.app_permissions ?? 0),
      }),
      progress: response.progress,
    };
  }

  async function suggest(
    { data }: APIApplicationCommandAutocompleteInteraction,
    caller: Caller,
    response: Response,
  ): Promise<void> {
    const { name, options } = readCommand(data);
    const focused = options.find((option) => "focused" in option && option.focused);
    const choices =
      focused && "value" in focused
        ? await withinDeadline(bot.suggest(name, focused.name, String(focused.value), caller))
        : [];
    await response.open({
      type: InteractionResponseType.ApplicationCommandAutocompleteResult,
      data: { choices: renderSuggestions(choices ?? []) },
    });
  }

  async function answer(input: Input, caller: Caller, response: Response): Promise<void> {
    // A modal must be the first response, so it cannot be deferred. Discord also allows no modal in response to a
    // modal.
    const pendingReply = input.kind !== "form" && bot.opensForm(input) ? bot.answer(input, caller) : null;
    const earlyReply = pendingReply && (await withinDeadline(pendingReply));
    if (earlyReply?.kind === "form")
      return response.open({ type: InteractionResponseType.Modal, data: renderForm(earlyReply.form) });

    await response.defer();
    const reply: Reply = await (pendingReply ?? bot.answer(input, caller));
    try {
      await response.finish(reply.kind === "form" ? errorReply(TOO_LATE) : reply);
    } catch (err) {
      log.error({ err }, "Could not show an answer in Discord");
      await response.finish(errorReply(NOT_SHOWN));
    }
  }

  return async (interaction) => {
    if (seen.has(interaction.id)) return;
    seen.set(interaction.id, true);

    const response = createResponse(replies, interaction);
    const caller = callerOf(interaction, response);
    const input = readInput(interaction, bot);
    try {
      if (caller && input) await answer(input, caller, response);
      if (caller && interaction.type === InteractionType.ApplicationCommandAutocomplete)
        await suggest(interaction, caller, response);
    } catch (error) {
      if (!hasCode(error, Code.UnknownInteraction, Code.InteractionHasAlreadyBeenAcknowledged)) throw error;
      log.warn("An interaction had expired, or another process with this token and shard answered it first");
    }
  };
}

function errorReply(text: string): MessageReply {
  return { kind: "message", message: say(text) };
}

function withinDeadline<T>(work: Promise<T>): Promise<T | null> {
  return Promise.race([work, sleep(FIRST_RESPONSE_MS, null, { ref: false })]);
}
