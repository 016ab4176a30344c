import type { ReserveIdentify } from "../adapters/discord/gateway/shards.ts";
import type { SlackOptions } from "../adapters/slack/options.ts";
import { wasRemoved } from "../src/channels/removals.ts";
import type { Platform } from "../src/chat/platform.ts";
import type { ChannelRef } from "../src/chat/refs.ts";
import { waitingChannels } from "../src/posts/waiting.ts";
import { isReaderOnly } from "../src/settings/platforms.ts";
import { reserveGatewaySession } from "../src/store/gateway-sessions.ts";
import { deriveKey, openInstallations } from "../src/store/installations.ts";
import type { Store } from "../src/store/store.ts";
import { SECOND, sleep } from "../src/time.ts";
import { type Environment, hasColour, readVariables } from "./environment.ts";
import type { Handler } from "./http.ts";
import { invocation } from "./invocation.ts";

export interface LoadedPlatforms {
  platforms: Platform[];
  /** For the requests that platforms make to the public server. */
  handlers: Handler[];
}

/** An SDK is loaded only when its platform has a token. */
export async function platformsOf(environment: Environment, store: Store): Promise<LoadedPlatforms> {
  const { settings, log } = environment;
  const platforms: Platform[] = [];
  const handlers: Handler[] = [];
  if (settings.DISCORD_TOKEN) {
    const { createDiscord } = await import("../adapters/discord/platform.ts");
    const { DISCORD_TOKEN: token, DISCORD_API_URL: apiUrl, DISCORD_SHARDS: shards } = settings;
    const reserveIdentify: ReserveIdentify = (bucket, gapMs) => reserveGatewaySession(store, bucket, gapMs);
    platforms.push(createDiscord({ token, apiUrl, shards: shards && { ...shards, reserveIdentify }, log }));
  }
  const slackOptions = await slackOptionsOf(environment, store);
  if (slackOptions) {
    const slack = (await import("../adapters/slack/platform.ts")).createSlack(slackOptions);
    platforms.push(slack);
    handlers.push(slack.handleRequest);
  }
  if (platforms.length === 0 && !settings.WORKER_ONLY)
    platforms.push(await createTerminalPlatform(store, isReaderOnly(settings)));
  return { platforms, handlers };
}

async function slackOptionsOf({ settings, log }: Environment, store: Store): Promise<SlackOptions | null> {
  const common = {
    apiUrl: settings.SLACK_API_URL,
    commandPrefix: settings.SLACK_COMMAND_PREFIX,
    adminsOnly: settings.SLACK_ADMINS_ONLY,
    wasRemoved: (channel: ChannelRef) => wasRemoved(store.db, channel, Date.now()),
    log,
  };
  const { SLACK_BOT_TOKEN: botToken, SLACK_APP_TOKEN: appToken } = settings;
  if (botToken && appToken) return { ...common, botToken, appToken };

  const { SLACK_CLIENT_ID: clientId, SLACK_CLIENT_SECRET: clientSecret } = settings;
  const { SLACK_SIGNING_SECRET: signingSecret, ENCRYPTION_KEY: key, PUBLIC_URL: publicUrl } = settings;
  if (!clientId || !clientSecret || !signingSecret || !key || !publicUrl) return null;
  // The same in every process, since an installation can begin in one and end in another.
  const stateSecret = deriveKey(key, "install flow").toString("hex");
  const installations = await openInstallations(store, key);
  return { ...common, oauth: { clientId, clientSecret, signingSecret, stateSecret, publicUrl, installations } };
}

async function createTerminalPlatform({ db }: Store, optional: boolean): Promise<Platform> {
  const { createTerminal } = await import("../adapters/terminal/platform.ts");
  return createTerminal({
    input: process.stdin,
    output: process.stdout,
    colour: hasColour(process.stdout),
    optional,
    setupCommand: invocation(readVariables(), "setup"),
    async caughtUp() {
      const timeout = AbortSignal.timeout(10 * SECOND);
      while (!timeout.aborted && (await waitingChannels(db, ["terminal"], Date.now())).length > 0)
        await sleep(20, timeout);
    },
  });
}
