import { createAppLink, slackManifest } from "../../adapters/slack/manifest.ts";
import { checkSlackTokens, missingScopesRemedy, type TokenCheck, type TokenKind } from "../../adapters/slack/tokens.ts";
import { catalog } from "../../commands/table.ts";
import { isServerAllowed } from "../../src/settings/allowed-servers.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { cleanToken } from "../../src/settings/values.ts";
import { invocation } from "../invocation.ts";
import { askToken, type Session } from "./session.ts";

type Check = (token: string) => Promise<TokenCheck>;

/** The bot refuses to start with only one of the two tokens, so the first is saved under its `pending` name until both are known. */
const TOKENS = {
  app: {
    name: "app-level token",
    start: "xapp-",
    setting: "SLACK_APP_TOKEN",
    pending: "PENDING_SLACK_APP_TOKEN",
    steps: [
      "1. On the app's Basic Information page, scroll to App-Level Tokens and press Generate Token and Scopes.",
      "2. Give it any name, add the scope connections:write, press Generate, and copy the token.",
    ],
  },
  bot: {
    name: "bot token",
    start: "xoxb-",
    setting: "SLACK_BOT_TOKEN",
    pending: "PENDING_SLACK_BOT_TOKEN",
    steps: [
      "1. Choose Install App on the left, install it to your workspace, and press Allow.",
      "2. Copy the Bot User OAuth Token.",
    ],
  },
};
const KINDS = ["app", "bot"] as const;

const kindOf = (token: string): TokenKind | undefined => KINDS.find((kind) => token.startsWith(TOKENS[kind].start));

/** Returns the prefix of the commands, or null when Slack is left without tokens. */
export async function setUpSlack(session: Session): Promise<string | null> {
  const { ask, variables } = session;
  let prefix = variables.SLACK_COMMAND_PREFIX ?? "";
  if (variables.SLACK_CLIENT_ID && !variables.SLACK_BOT_TOKEN) {
    ask.say("info", "Slack is set up for many workspaces. For a single one, remove SLACK_CLIENT_ID and start again.");
    return prefix;
  }
  const apiUrl = readSettings({ SLACK_API_URL: variables.SLACK_API_URL }).SLACK_API_URL;
  const check: Check = (token) => checkToken(token, apiUrl);

  const tokens = await savedTokens(session, check);
  if (tokens.size === 0) {
    prefix = await askPrefix(session, prefix);
    ask.say("step", "Make the Slack app with this link, which has everything filled in.");
    ask.link(createAppLink(slackManifest(catalog, { commandPrefix: prefix })));
    ask.say(
      "info",
      "Pick your workspace, press Next, then Create.",
      "If Slack calls a command's name invalid or reserved, start set-up again and give a prefix such as fk-.",
      `If the link does not open, choose Create New App at https://api.slack.com/apps and paste the manifest that this prints: ${invocation(variables, "manifest")}`,
    );
  }
  const missing = (): TokenKind | undefined => KINDS.find((kind) => !tokens.has(kind));
  for (let wanted = missing(); wanted; wanted = missing()) {
    const { name, start, steps } = TOKENS[wanted];
    ask.say("step", `Get the ${name}`, ...steps);
    const accepted = await askToken(ask, `Paste the ${name} (${start}…)`, check);
    const kind = accepted && kindOf(accepted.token);
    if (!accepted || !kind) return null;
    tokens.set(kind, accepted.token);
    if (missing()) session.save({ [TOKENS[kind].pending]: accepted.token });
    else savePair(session, tokens);
    const workspace = accepted.result?.team ? ` for the workspace ${accepted.result.team.name}` : "";
    if (kind !== wanted)
      ask.say("success", `That is the ${TOKENS[kind].name}${workspace}, which is needed too. Saved.`);
    else ask.say("success", accepted.result ? `Slack accepts this ${name}${workspace}. Saved.` : "Saved.");
    if (accepted.result) await reviewWorkspaceAccess(session, accepted.result);
  }
  return prefix;
}

async function checkToken(token: string, apiUrl?: string): Promise<TokenCheck> {
  const kind = kindOf(token);
  const result = kind && (await checkSlackTokens({ [`${kind}Token`]: token, apiUrl }))[kind];
  if (result && /^[\w-]+$/.test(token)) return result;
  const what = token.startsWith("xoxp-") ? "That is a user token" : "That is not a token that Feedkeep can use";
  return { kind: "bad", reason: `${what}. The app-level token begins with xapp-, and the bot token with xoxb-.` };
}

/** The tokens saved by an earlier set-up, if Slack does not reject them and the user keeps them. Each is keyed by its own prefix, not by the variable that held it. */
async function savedTokens(session: Session, check: Check): Promise<Map<TokenKind, string>> {
  const { ask, variables } = session;
  const tokens = new Map<TokenKind, string>();
  let bot: Extract<TokenCheck, { kind: "ok" }> | undefined;
  const names = [...KINDS.map((kind) => TOKENS[kind].pending), ...KINDS.map((kind) => TOKENS[kind].setting)];
  // A PENDING_ token belongs to a newer app than SLACK_APP_TOKEN and SLACK_BOT_TOKEN do, so the two sets are never mixed.
  const resuming = KINDS.some((kind) => variables[TOKENS[kind].pending]);
  for (const name of names.filter((each) => each.startsWith("PENDING") === resuming)) {
    const token = cleanToken(variables[name] ?? "");
    const kind = kindOf(token);
    if (!kind) continue;
    const result = await ask.during("Checking the saved tokens", check(token));
    if (result.kind !== "ok") ask.say("warn", result.reason);
    else if (kind === "bot") bot = result;
    if (result.kind !== "bad") tokens.set(kind, token);
  }
  const [only] = tokens.keys();
  if (!only) return tokens;
  const workspace = bot?.team ? ` for the workspace ${bot.team.name}` : "";
  const state = tokens.size === 2 ? "Slack is set up" : `Slack's ${TOKENS[only].name} is saved`;
  if (!(await ask.confirm(`${state}${workspace}. Keep that?`))) return new Map();
  // Saving again corrects two tokens that were each in the other's variable.
  if (tokens.size === 2) savePair(session, tokens);
  if (bot) await reviewWorkspaceAccess(session, bot);
  return tokens;
}

function savePair({ save }: Session, tokens: Map<TokenKind, string>): void {
  const changes = [...tokens].flatMap(([kind, token]) => [
    [TOKENS[kind].setting, token],
    [TOKENS[kind].pending, null],
  ]);
  save(Object.fromEntries(changes));
}

async function askPrefix({ ask, save }: Session, current: string): Promise<string> {
  ask.say(
    "step",
    "Name the Slack commands",
    "If another app in your workspace has /follow, the newer app takes it over. With a prefix such as fk-, Feedkeep's is /fk-follow.",
  );
  for (;;) {
    const prefix = (await ask.text("Prefix (Enter for none)", current)).trim().replace(/^\//, "").toLowerCase();
    try {
      readSettings({ SLACK_COMMAND_PREFIX: prefix });
    } catch (error) {
      ask.say("warn", (error as Error).message.replace("SLACK_COMMAND_PREFIX", "A prefix"));
      continue;
    }
    if (prefix !== current) save({ SLACK_COMMAND_PREFIX: prefix });
    return prefix;
  }
}

async function reviewWorkspaceAccess(
  { ask, variables, save }: Session,
  { team, missingScopes }: Extract<TokenCheck, { kind: "ok" }>,
): Promise<void> {
  if (missingScopes.length > 0) ask.say("warn", `The app lacks some scopes. ${missingScopesRemedy(missingScopes)}`);
  // Not through `readSettings`, which would end the set-up if the list is malformed.
  const allowed = variables.ALLOWED_SERVERS?.match(/\w+/g) ?? undefined;
  if (!team || !allowed || isServerAllowed({ ALLOWED_SERVERS: allowed }, team.id)) return;
  if (await ask.confirm(`ALLOWED_SERVERS shuts ${team.name} out. Add it?`)) {
    save({ ALLOWED_SERVERS: [...allowed, team.id].join(",") });
  }
}
