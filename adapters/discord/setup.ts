// Nothing here loads discord.js, so that set-up starts at once.

/** Each permission that the bot uses, by its bit. */
const PERMISSION_BITS = {
  viewChannel: 10n,
  sendMessages: 11n,
  embedLinks: 14n,
  readMessageHistory: 16n,
  mentionEveryone: 17n,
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

export type TokenCheck =
  | { kind: "ok"; applicationId: string; botName: string }
  | { kind: "bad-token" }
  | { kind: "unreachable"; reason: string };

export async function checkDiscordToken(options: { token: string; apiUrl?: string }): Promise<TokenCheck> {
  // Anything else cannot stand in a header, and the error about it would quote the token.
  if (!/^[!-~]+$/.test(options.token)) return { kind: "bad-token" };
  try {
    const response = await fetch(`${apiRoot(options.apiUrl)}/v10/applications/@me`, {
      headers: { authorization: `Bot ${options.token}`, "user-agent": "DiscordBot (feedkeep, 1)" },
      signal: AbortSignal.timeout(10_000),
    });
    if (response.status === 401) return { kind: "bad-token" };
    if (!response.ok) return { kind: "unreachable", reason: `Discord answered with HTTP ${response.status}.` };
    const application = (await response.json()) as { id: string; name: string; bot?: { username: string } };
    return { kind: "ok", applicationId: application.id, botName: application.bot?.username ?? application.name };
  } catch (error) {
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : (error as Error);
    return { kind: "unreachable", reason: `Discord cannot be reached (${cause.message || cause.name}).` };
  }
}

export function apiRoot(apiUrl = "https://discord.com/api"): string {
  return apiUrl.replace(/\/+$/, "").replace(/\/v\d+$/, "");
}
