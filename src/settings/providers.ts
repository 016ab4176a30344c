import type { Settings } from "./settings.ts";

/** A service that people can sign in to the web reader with. */
export interface Provider {
  /** Part of its redirect address, which is registered at the provider, so it must not change. */
  id: "google" | "facebook" | "oidc" | "discord" | "slack";
  name: string;
  /** What its rows in `providerAccounts` are stored under. Discord and Slack have none: they prove a chat account. */
  issuer?: string;
}

/** The providers that are set up, in the order of the sign-in page. */
export function configuredProviders(settings: Settings): Provider[] {
  const { OIDC_ISSUER, OIDC_NAME } = settings;
  const providers: Provider[] = [];
  if (settings.GOOGLE_CLIENT_ID) {
    const issuer = normalizeIssuer(settings.GOOGLE_API_URL ?? "https://accounts.google.com");
    providers.push({ id: "google", name: "Google", issuer });
  }
  if (settings.FACEBOOK_CLIENT_ID) {
    providers.push({ id: "facebook", name: "Facebook", issuer: "https://www.facebook.com" });
  }
  if (OIDC_ISSUER) {
    providers.push({
      id: "oidc",
      name: OIDC_NAME ?? new URL(OIDC_ISSUER).hostname,
      issuer: normalizeIssuer(OIDC_ISSUER),
    });
  }
  if (settings.DISCORD_CLIENT_SECRET && settings.PUBLIC_URL) providers.push({ id: "discord", name: "Discord" });
  // An app for many workspaces has a client id in any case, and may lack the redirect address that signing in needs.
  if (settings.SLACK_CLIENT_ID && (settings.SLACK_SIGN_IN ?? settings.SLACK_BOT_TOKEN)) {
    providers.push({ id: "slack", name: "Slack" });
  }
  return providers;
}

/** Whether someone in none of the bot's servers can get a library. ALLOWED_SERVERS overrules SIGN_UP. */
export function isSignUpOpen({ SIGN_UP, ALLOWED_SERVERS }: Pick<Settings, "SIGN_UP" | "ALLOWED_SERVERS">): boolean {
  return SIGN_UP === "open" && !ALLOWED_SERVERS;
}

/** Where a provider sends the browser back to. Each has its own, so that none can pass for another. */
export function redirectUri(publicUrl: string, { id }: Pick<Provider, "id">): string {
  const { origin, pathname } = new URL(publicUrl);
  return `${origin}${withoutFinalSlash(pathname)}/auth/${id}/callback`;
}

/** What the start and `doctor` say about settings that let in more people, or fewer, than their operator may think. */
export function signInWarnings(settings: Settings): { text: string; remedy: string }[] {
  // Many a bot's .env holds this secret unused, so it must not stop the start.
  if (settings.DISCORD_CLIENT_SECRET && !settings.PUBLIC_URL) {
    const remedy = "Set PUBLIC_URL to offer Continue with Discord, or remove the secret.";
    return [{ text: "DISCORD_CLIENT_SECRET has no effect, because the web reader is off.", remedy }];
  }
  if (settings.SIGN_UP !== "open") return [];
  if (configuredProviders(settings).length === 0) {
    return [
      { text: "SIGN_UP is open, but there is no provider to sign up with.", remedy: "Set one up, or remove SIGN_UP." },
    ];
  }
  if (!isSignUpOpen(settings)) {
    const text = "SIGN_UP=open has no effect, because ALLOWED_SERVERS admits only the members of its servers.";
    return [{ text, remedy: "Remove one of the two." }];
  }
  if (settings.ALLOW_PRIVATE_HOSTS.length === 0) return [];
  const text =
    "SIGN_UP is open and ALLOW_PRIVATE_HOSTS is set: anyone who signs up can read feeds and pages on those hosts.";
  return [{ text, remedy: "Remove one of the two, unless your providers admit only people you trust." }];
}

/** An issuer is stored in this form, so that a final slash in the setting makes no difference. */
export function normalizeIssuer(url: string): string {
  return withoutFinalSlash(new URL(url).href);
}

export function withoutFinalSlash(url: string): string {
  return url.replace(/\/+$/, "");
}
