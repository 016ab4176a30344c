import { checkDiscordToken, inviteLink, PORTAL, PUBLIC_BOT, PUBLIC_BOT_REMEDY } from "../../adapters/discord/setup.ts";
import { joinUrl, PATHS } from "../../adapters/slack/manifest.ts";
import { checkSlackTokens, missingScopesRemedy } from "../../adapters/slack/tokens.ts";
import { allowedDiscordServers, isServerAllowed } from "../../src/settings/allowed-servers.ts";
import type { Settings } from "../../src/settings/settings.ts";
import { countInstallations } from "../../src/store/inspect.ts";
import { openInstallations } from "../../src/store/installations.ts";
import type { Store } from "../../src/store/store.ts";
import { pluralize } from "../../src/text/plural.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

export async function checkDiscord(settings: Settings): Promise<Finding[]> {
  const { DISCORD_TOKEN, DISCORD_API_URL } = settings;
  if (!DISCORD_TOKEN) return [];
  const check = await checkDiscordToken({ token: DISCORD_TOKEN, apiUrl: DISCORD_API_URL });
  if (check.kind === "bad-token") {
    return [
      problem("Discord rejected DISCORD_TOKEN.", `Press Reset Token on the Bot page at ${PORTAL} and use the new one.`),
    ];
  }
  if (check.kind === "unreachable") {
    return [problem(check.reason, `Check this machine's connection${DISCORD_API_URL ? " and DISCORD_API_URL" : ""}.`)];
  }
  const findings = [
    ok(`The token belongs to the bot ${check.botName}.`, `To add it to a server: ${inviteLink(check.applicationId)}`),
    ...check.problems.map(({ text, remedy }) => problem(text, remedy)),
  ];
  const allowed = allowedDiscordServers(settings);
  if (!allowed && check.isPublic) findings.push(warning(PUBLIC_BOT, PUBLIC_BOT_REMEDY));
  if (allowed?.length === 0) {
    findings.push(
      problem("ALLOWED_SERVERS lists no Discord server, so none is served.", "Add your server's id to it."),
    );
  }
  return findings;
}

export async function checkSlack(settings: Settings): Promise<Finding[]> {
  const { SLACK_BOT_TOKEN: botToken, SLACK_APP_TOKEN: appToken, SLACK_API_URL: apiUrl, PUBLIC_URL } = settings;
  if (settings.SLACK_CLIENT_ID && !botToken && PUBLIC_URL) {
    if (!PUBLIC_URL.startsWith("https:")) {
      return [
        problem(
          "Slack calls only https:// addresses.",
          "Put a proxy with a certificate before the bot, and name it in PUBLIC_URL.",
        ),
      ];
    }
    const text = "Set up for many workspaces. Only an installation can show that the app's secrets are right.";
    return [ok(text, `To install it: ${joinUrl(PUBLIC_URL, PATHS.install)}`)];
  }
  const { bot, app } = await checkSlackTokens({ botToken, appToken, apiUrl });
  const reasons = [bot, app].flatMap((check) => (check && check.kind !== "ok" ? check.reason : []));
  const findings = [...new Set(reasons)].map((reason) => problem(reason));
  if (app?.kind === "ok") findings.push(ok("The app-level token can open a connection."));
  if (bot?.kind !== "ok" || !bot.team) return findings;

  const { team, missingScopes } = bot;
  findings.push(ok(`The bot token belongs to the workspace ${team.name} (${team.id}).`));
  if (missingScopes.length > 0) {
    findings.push(
      problem(`The app lacks ${pluralize(missingScopes.length, "scope")}.`, missingScopesRemedy(missingScopes)),
    );
  }
  if (!isServerAllowed(settings, team.id)) {
    findings.push(problem("ALLOWED_SERVERS shuts this workspace out.", `Add ${team.id} to it.`));
  }
  return findings;
}

export async function checkInstallations(
  store: Store,
  { SLACK_CLIENT_ID, SLACK_BOT_TOKEN, ENCRYPTION_KEY }: Settings,
): Promise<Finding[]> {
  if (!SLACK_CLIENT_ID || SLACK_BOT_TOKEN || !ENCRYPTION_KEY) return [];
  const workspaces = await countInstallations(store.db);
  if (workspaces === 0) return [ok("None has installed the app yet.")];
  return openInstallations(store, ENCRYPTION_KEY).then(
    () => [ok(`Installed in ${pluralize(workspaces, "workspace")}, and ENCRYPTION_KEY is right.`)],
    (error: Error) => [problem(error.message)],
  );
}
