// What it takes to post under a name other than the bot's.
import { PermissionFlagsBits as Bit, ChannelType } from "discord.js";
import { hasPermission } from "../directory/permissions.ts";
import { type DiscordChannel, isThread, isVoice } from "../directory/resources.ts";
import { plainLine } from "../render/truncate.ts";
import type { Webhooks } from "./registry.ts";

const MAX_NAME = 80;
/** Only what Discord documents. The names that its unpublished rules refuse are learnt in `Webhooks.refusedNames`. */
const FORBIDDEN_NAME = /clyde|discord|^(?:everyone|here)?$/i;

export const PUBLISH_PERMISSION =
  "To publish a post that stands under its feed's name, the bot needs Manage Messages under Edit Channel, Permissions.";

export function webhookName(name: string): string {
  return plainLine(name, MAX_NAME).trim();
}

/** A thread uses the webhook of its channel. */
export function webhookChannelId(channel: DiscordChannel): string {
  return (isThread(channel) && channel.parentId) || channel.id;
}

/** Why no webhook may post here under this name, as the end of a sentence. It makes no request. */
export function unmetRequirement(
  webhooks: Webhooks,
  channel: DiscordChannel,
  permissions: bigint,
  name: string | undefined,
): string | null {
  if (!channel.server) return "Discord allows no other in a direct message.";
  const needed = {
    "Manage Webhooks": Bit.ManageWebhooks,
    // A webhook could post without these, but must not where an admin has silenced the bot.
    ...(isThread(channel)
      ? { "Send Messages in Threads": Bit.SendMessagesInThreads }
      : { "Send Messages": Bit.SendMessages }),
    "Embed Links": Bit.EmbedLinks,
    // A webhook takes no nonce, so only the history keeps an unconfirmed send from being doubled.
    "Read Message History": Bit.ReadMessageHistory,
    ...(isVoice(channel) && { Connect: Bit.Connect }),
  };
  const missing = Object.entries(needed).flatMap(([label, bit]) => (hasPermission(permissions, bit) ? [] : label));
  if (missing.length > 0) return `I lack ${missing.join(" and ")}. Grant that under Edit Channel, Permissions.`;
  if (name === undefined) return null;
  const shown = webhookName(name);
  return FORBIDDEN_NAME.test(shown) || webhooks.refusedNames.has(shown)
    ? "Discord refuses this name for a sender. Choose another with the option “name”."
    : null;
}

/** See `Directory.checkCustomSender`. */
export async function checkCustomSender(
  webhooks: Webhooks,
  channel: DiscordChannel,
  permissions: bigint,
  { name, publish }: { name?: string; publish?: boolean },
): Promise<string | null> {
  const reason =
    unmetRequirement(webhooks, channel, permissions, name) ?? (await webhooks.obstacle(webhookChannelId(channel)));
  if (reason) return `Posts go under my own name, because ${reason}`;
  const publishes = publish && channel.type === ChannelType.GuildAnnouncement;
  return publishes && !hasPermission(permissions, Bit.ManageMessages) ? PUBLISH_PERMISSION : null;
}
