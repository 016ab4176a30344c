import type { Caller } from "../chat/bot.ts";
import { PLATFORM_TRAITS } from "../chat/traits.ts";
import type { Settings } from "./settings.ts";

export type Allowlist = Pick<Settings, "ALLOWED_SERVERS">;

/**
 * Whether ALLOWED_SERVERS lets the bot serve a Discord server or Slack workspace. A channel outside any server has
 * the server "" and passes: for a Discord DM, it is the person's membership that counts.
 */
export function isServerAllowed({ ALLOWED_SERVERS }: Allowlist, server: string): boolean {
  return !server || !ALLOWED_SERVERS || ALLOWED_SERVERS.includes(server);
}

/** The Discord servers in ALLOWED_SERVERS, whose ids are numbers, unlike Slack's. Undefined when it is not set. */
export function allowedDiscordServers({ ALLOWED_SERVERS }: Allowlist): string[] | undefined {
  return ALLOWED_SERVERS?.filter((server) => /^\d+$/.test(server));
}

/** Whether ALLOWED_SERVERS lets the bot answer a user. In a Discord DM, they must be a member of a listed server. */
export async function isCallerAllowed(settings: Allowlist, { channel, directory }: Caller): Promise<boolean> {
  if (!settings.ALLOWED_SERVERS || PLATFORM_TRAITS[channel.platform].operatorOnly) return true;
  if (channel.server) return isServerAllowed(settings, channel.server);
  for (const server of allowedDiscordServers(settings) ?? []) if (await directory.isMember(server)) return true;
  return false;
}
