// Nothing here loads discord.js, so that set-up starts at once.

/** Each permission that the bot uses, by its bit. */
const PERMISSION_BITS = {
  viewChannel: 10n,
  sendMessages: 11n,
  embedLinks: 14n,
  readMessageHistory: 16n,
  mentionEveryone: 17n,
  connect: 20n,
  manageWebhooks: 29n,
  createPublicThreads: 35n,
  sendMessagesInThreads: 38n,
};

export function inviteLink(applicationId: string): string {
  const permissions = Object.values(PERMISSION_BITS).reduce((all, bit) => all | (1n << bit), 0n);
  const query = new URLSearchParams({
    client_id: applicationId,
    scope: "bot applications.commands",
    permissions: String(permissions),
  });
  return `https://discord.com/oauth2/authorize?${query}`;
}

export const PORTAL = "https://discord.com/developers/applications";

export const PUBLIC_BOT = "Anyone who knows the application's id can add this bot to a server of their own.";
export const PUBLIC_BOT_REMEDY =
  "To keep it to yourself, set Install Link to None on the application's Installation page, then turn off Public Bot " +
  "on its Bot page. Or list your servers' ids in ALLOWED_SERVERS.";

interface Application {
  id: string;
  name: string;
  bot?: { username: string };
  bot_public?: boolean;
  bot_require_code_grant?: boolean;
  interactions_endpoint_url?: string | null;
}

/** A switch in Discord's portal that keeps the bot from working. */
interface PortalProblem {
  text: string;
  remedy: string;
}

export type TokenCheck =
  | { kind: "ok"; applicationId: string; botName: string; isPublic: boolean; problems: PortalProblem[] }
  | { kind: "bad-token" }
  | { kind: "unreachable"; reason: string };

export async function checkDiscordToken(options: { token: string; apiUrl?: string }): Promise<TokenCheck> {
  // Only printable ASCII is valid in a header, and the error that `fetch` throws otherwise would quote the token.
  if (!/^[!-~]+$/.test(options.token)) return { kind: "bad-token" };
  try {
    const response = await fetch(`${apiRoot(options.apiUrl)}/v10/applications/@me`, {
      headers: { authorization: `Bot ${options.token}`, "user-agent": "DiscordBot (feedkeep, 1)" },
      signal: AbortSignal.timeout(10_000),
    });
    if (response.status === 401) return { kind: "bad-token" };
    if (!response.ok) return { kind: "unreachable", reason: `Discord answered with HTTP ${response.status}.` };
    const application = (await response.json()) as Application;
    return {
      kind: "ok",
      applicationId: application.id,
      botName: application.bot?.username ?? application.name,
      isPublic: application.bot_public !== false,
      problems: findPortalProblems(application),
    };
  } catch (error) {
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : (error as Error);
    return { kind: "unreachable", reason: `Discord cannot be reached (${cause.message || cause.name}).` };
  }
}

function findPortalProblems(application: Application): PortalProblem[] {
  const problems: PortalProblem[] = [];
  if (application.interactions_endpoint_url) {
    problems.push({
      text: "Discord sends this application's commands to a web address, so they never reach Feedkeep.",
      remedy: "Empty Interactions Endpoint URL on the application's General Information page.",
    });
  }
  if (application.bot_require_code_grant) {
    problems.push({
      text: "The invite link cannot add this bot to a server.",
      remedy: "Turn off Requires OAuth2 Code Grant on the application's Bot page.",
    });
  }
  return problems;
}

export function apiRoot(apiUrl = "https://discord.com/api"): string {
  return apiUrl.replace(/\/+$/, "").replace(/\/v\d+$/, "");
}
