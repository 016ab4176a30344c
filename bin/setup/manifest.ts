import { slackManifest } from "../../adapters/slack/manifest.ts";
import { catalog } from "../../commands/table.ts";
import { redirectUri } from "../../src/settings/providers.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { readVariables } from "../environment.ts";

/** The Slack app's manifest. Only two settings are validated, because the others come from the app that is yet to be made. */
export function manifestJson({ prefix, http }: { prefix?: string; http?: boolean }): string {
  const variables = readVariables();
  const overHttp = http || Boolean(variables.SLACK_CLIENT_ID && !variables.SLACK_BOT_TOKEN);
  const { SLACK_COMMAND_PREFIX: commandPrefix, PUBLIC_URL: publicUrl } = readSettings({
    SLACK_COMMAND_PREFIX: prefix ?? variables.SLACK_COMMAND_PREFIX,
    PUBLIC_URL: overHttp ? variables.PUBLIC_URL : undefined,
  });
  if (overHttp && !publicUrl?.startsWith("https:")) {
    throw new Error("Set PUBLIC_URL to the https:// address at which Slack can reach the bot.");
  }
  if (commandPrefix !== (variables.SLACK_COMMAND_PREFIX ?? "")) {
    console.error(`Set SLACK_COMMAND_PREFIX=${commandPrefix} too, so that the bot knows these commands.`);
  }
  // Slack takes only https addresses. Listing this one is harmless while Continue with Slack is off.
  const reader = variables.PUBLIC_URL?.trim() ?? "";
  const signInUrl =
    reader.startsWith("https:") && URL.canParse(reader) ? redirectUri(reader, { id: "slack" }) : undefined;
  return JSON.stringify(slackManifest(catalog, { commandPrefix, publicUrl, signInUrl }), null, 2);
}
