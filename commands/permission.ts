import type { Caller } from "../src/chat/bot.ts";
import type { ChannelRef, PlatformName } from "../src/chat/refs.ts";
import { Refusal } from "./command.ts";

const WHO_MAY_MANAGE: Partial<Record<PlatformName, string>> = {
  discord: "You need the Manage Channels permission in that channel to change its feeds. Ask a moderator.",
  slack: "Only members of that channel may change its feeds, or only admins where the bot is set up that way.",
};

export async function requireManage(caller: Caller, channel: ChannelRef): Promise<void> {
  const sameServer = channel.platform === caller.channel.platform && channel.server === caller.channel.server;
  if (sameServer && (await caller.directory.rights(channel)).manage) return;
  throw new Refusal(WHO_MAY_MANAGE[caller.channel.platform] ?? "You may not change that channel's feeds.");
}
