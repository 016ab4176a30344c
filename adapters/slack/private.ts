import type { WebClient } from "@slack/web-api";
import type { Content } from "./render/message.ts";

export function isDirectChannel(channel: string): boolean {
  return channel.startsWith("D");
}

/** The id of the bot's DM with a person. */
export async function openDirectChannel(client: WebClient, user: string): Promise<string> {
  const { channel } = await client.conversations.open({ users: user });
  return channel?.id ?? user;
}

/** Sends an ephemeral message in `channel` when both the user and the bot are in it, and otherwise a DM. */
export async function sendPrivate(client: WebClient, user: string, content: Content, channel?: string): Promise<void> {
  if (channel && !isDirectChannel(channel)) {
    const shown = await client.chat.postEphemeral({ channel, user, ...content }).catch(() => null);
    if (shown) return;
  }
  await client.chat.postMessage({
    channel: await openDirectChannel(client, user),
    ...content,
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
  });
}
