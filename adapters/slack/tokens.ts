import { SCOPES } from "./manifest.ts";
import { apiBase, TIMEOUT_MS } from "./options.ts";

/** A `reason` is a sentence for the operator. An app-level token belongs to no workspace, so its `team` is null. */
export type TokenCheck =
  | { kind: "ok"; team: { id: string; name: string } | null; missingScopes: string[] }
  | { kind: "bad"; reason: string }
  | { kind: "unreachable"; reason: string };

/** Slack's errors for a token that will never work again. */
export const INVALID_TOKEN_CODES = [
  "invalid_auth",
  "not_authed",
  "account_inactive",
  "token_revoked",
  "token_expired",
  "not_allowed_token_type",
];

const TOKENS = {
  bot: {
    setting: "SLACK_BOT_TOKEN",
    prefix: "xoxb-",
    method: "auth.test",
    remedy: "Copy the Bot User OAuth Token (xoxb-…) from OAuth & Permissions at https://api.slack.com/apps.",
  },
  app: {
    setting: "SLACK_APP_TOKEN",
    prefix: "xapp-",
    method: "apps.connections.open",
    remedy:
      "Make an App-Level Token (xapp-…) with the scope connections:write under Basic Information at https://api.slack.com/apps.",
  },
};

export type TokenKind = keyof typeof TOKENS;

export function missingScopesRemedy(scopes: string[]): string {
  return `At https://api.slack.com/apps, add ${scopes.join(", ")} to the Bot Token Scopes under OAuth & Permissions, then reinstall the app from that page.`;
}

export function rejectedTokenMessage(kind: TokenKind, code: string): string {
  return `Slack rejected ${TOKENS[kind].setting} (${code}). ${TOKENS[kind].remedy}`;
}

/** Asks Slack about each token that is given. It loads no SDK and opens no event connection. */
export async function checkSlackTokens(tokens: {
  botToken?: string;
  appToken?: string;
  apiUrl?: string;
}): Promise<{ bot?: TokenCheck; app?: TokenCheck }> {
  const [bot, app] = await Promise.all([
    tokens.botToken ? check("bot", tokens.botToken, tokens.apiUrl) : undefined,
    tokens.appToken ? check("app", tokens.appToken, tokens.apiUrl) : undefined,
  ]);
  return { bot, app };
}

async function check(kind: TokenKind, token: string, apiUrl?: string): Promise<TokenCheck> {
  const { setting, method, remedy } = TOKENS[kind];
  const other = TOKENS[kind === "bot" ? "app" : "bot"];
  if (token.startsWith(other.prefix)) {
    return { kind: "bad", reason: `${setting} holds the token that belongs in ${other.setting}. ${remedy}` };
  }
  if (/[^!-~]/.test(token)) return { kind: "bad", reason: `${setting} has characters that no token has. ${remedy}` };
  const url = new URL(method, apiBase(apiUrl));
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const { ok, error = "", team = "", team_id = "" }: AuthResponse = await response.json();
    if (isFatalAuthError(error)) return { kind: "bad", reason: rejectedTokenMessage(kind, error) };
    if (!ok) return { kind: "unreachable", reason: `Slack could not check ${setting} (${error}). Try again shortly.` };
    if (kind === "app") return { kind: "ok", team: null, missingScopes: [] };
    const granted = response.headers.get("x-oauth-scopes")?.split(/\s*,\s*/) ?? SCOPES;
    const missingScopes = SCOPES.filter((scope) => !granted.includes(scope));
    return { kind: "ok", team: { id: team_id, name: team }, missingScopes };
  } catch {
    return { kind: "unreachable", reason: `Slack did not answer at ${url.host}. Check this machine's connection.` };
  }
}

/** Whether connecting again with the same token cannot help. */
export function isFatalAuthError(code: string): boolean {
  return INVALID_TOKEN_CODES.includes(code) || code === "missing_scope";
}

interface AuthResponse {
  ok?: boolean;
  error?: string;
  team?: string;
  team_id?: string;
}
