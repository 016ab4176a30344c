import type { Settings } from "./settings.ts";

/** A service that people can sign in to the web reader with. */
export interface Provider {
  /** Part of its redirect address, which is registered at the provider, so it must not change. */
  id: "google" | "facebook" | "oidc" | "discord" | "slack";
  name: string;
  /** What its rows in `identities` are stored under. Discord and Slack have none: they prove a chat account. */
  issuer?: string;
}

/** The providers that are set up, in the order of the sign-in page. */
export function configuredProviders(settings: Settings): Provider[] {
  const { OIDC_ISSUER, OIDC_NAME } = settings;
  const providers: Provider[] = [];
  if (settings.GOOGLE_CLIENT_ID) {
    const { href } = new URL(settings.GOOGLE_API_URL ?? "https://accounts.google.com");
    providers.push({ id: "google", name: "Google", issuer: href });
  }
  if (settings.FACEBOOK_CLIENT_ID) {
    providers.push({ id: "facebook", name: "Facebook", issuer: "https://www.facebook.com/" });
  }
  if (OIDC_ISSUER) {
    const { href, hostname } = new URL(OIDC_ISSUER);
    providers.push({ id: "oidc", name: OIDC_NAME ?? hostname, issuer: href });
  }
  if (settings.DISCORD_CLIENT_SECRET) providers.push({ id: "discord", name: "Discord" });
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
