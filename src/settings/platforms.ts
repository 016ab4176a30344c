import type { PlatformName } from "../chat/refs.ts";
import { configuredProviders } from "./providers.ts";
import type { Settings } from "./settings.ts";

export function servedPlatforms(settings: Settings): PlatformName[] {
  const slack = settings.SLACK_BOT_TOKEN ?? settings.SLACK_CLIENT_ID;
  return [...(settings.DISCORD_TOKEN ? ["discord" as const] : []), ...(slack ? ["slack" as const] : [])];
}

/**
 * Whether the web reader is meant to run with no chat platform. It takes a sign-in provider to say so: with PUBLIC_URL
 * alone, a missing token is more likely a mistake.
 */
export function isReaderOnly(settings: Settings): boolean {
  return servedPlatforms(settings).length === 0 && configuredProviders(settings).length > 0;
}
