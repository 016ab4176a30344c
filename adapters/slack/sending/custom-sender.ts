import type { WebClient } from "@slack/web-api";
import type { CustomSender } from "../../../src/chat/platform.ts";
import { MAX_URL } from "../../../src/chat/size.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { CUSTOMIZE_SCOPE } from "../manifest.ts";
import { missingScopesRemedy } from "../tokens.ts";

/** Slack documents no limit. This is that of a person's display name. */
const MAX_NAME = 80;

/** The arguments of `chat.postMessage` for a name and icon. Without `CUSTOMIZE_SCOPE`, Slack ignores them and posts. */
export function senderArguments(sender: CustomSender | undefined): { username?: string; icon_url?: string } {
  if (!sender) return {};
  const { name, icon } = sender;
  return { username: truncate(name, MAX_NAME), ...(icon && icon.length <= MAX_URL && { icon_url: icon }) };
}

/** Asks each time, since a reinstalled app gains the scope without a restart of the bot. */
export async function checkCustomizeScope(client: WebClient, usesOAuth: boolean): Promise<string | null> {
  const scopes = (await client.auth.test()).response_metadata?.scopes;
  if (!scopes || scopes.includes(CUSTOMIZE_SCOPE)) return null;
  const remedy = usesOAuth
    ? "Install the app in this workspace again to grant it."
    : missingScopesRemedy([CUSTOMIZE_SCOPE]);
  return `Posts go under my own name, because the Slack app lacks the scope ${CUSTOMIZE_SCOPE}. ${remedy}`;
}
