import type { Caller } from "../src/chat/bot.ts";
import type { ChannelRef } from "../src/chat/refs.ts";
import { PLATFORM_TRAITS } from "../src/chat/traits.ts";
import { Refusal } from "./command.ts";

export async function requireManage(caller: Caller, channel: ChannelRef): Promise<void> {
  const sameServer = channel.platform === caller.channel.platform && channel.server === caller.channel.server;
  if (sameServer && (await caller.directory.rights(channel)).manage) return;
  throw new Refusal(
    PLATFORM_TRAITS[caller.channel.platform].whoMayManage ?? "You may not change that channel's feeds.",
  );
}
