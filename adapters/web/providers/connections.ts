// How each provider is reached, and how its answer names a person. The addresses are the operator's own settings, so
// they do not pass the address guard: an OpenID provider is often on the same private network.
import type * as oauth from "openid-client";
import type { Credential } from "../../../src/profile/providers/provider-accounts.ts";
import { normalizeIssuer, type Provider, withoutFinalSlash } from "../../../src/settings/providers.ts";
import type { Settings } from "../../../src/settings/settings.ts";
import { oneLine } from "../../../src/text/characters.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { SECOND } from "../../../src/time.ts";
import { discover } from "./discovery.ts";
import { createOAuthClient, type OAuthClient } from "./oauth-client.ts";
import { createTransport, TIMEOUT_SECONDS, type Transport } from "./transport.ts";

const FACEBOOK_VERSION = "v24.0";
const MAX_NAME = 80;
/** For the providers without a discovery document. */
const SECRET_IN_BODY = { token_endpoint_auth_methods_supported: ["client_secret_post"] };

type Tokens = oauth.TokenEndpointResponse & oauth.TokenEndpointResponseHelpers;
type Fields = Record<string, unknown>;

export interface Connection {
  client: OAuthClient;
  scope: string;
  /** True for OpenID Connect, false for plain OAuth 2. */
  hasIdToken: boolean;
  credentialOf(tokens: Tokens): Promise<Credential>;
  /** The redirect addresses that are registered at the provider, where it tells them. */
  redirectUris?: string[];
}

export function connect({ id, issuer = "" }: Provider, settings: Settings): Promise<Connection> {
  const transport = createTransport(settings);
  switch (id) {
    case "google":
      return connectOpenId(issuer, transport, settings.GOOGLE_CLIENT_ID, settings.GOOGLE_CLIENT_SECRET);
    case "oidc":
      return connectOpenId(issuer, transport, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET);
    case "facebook":
      return connectFacebook(issuer, transport, settings);
    case "discord":
      return connectDiscord(transport, settings);
    case "slack":
      return connectSlack(transport, settings);
  }
}

async function connectOpenId(issuer: string, transport: Transport, clientId = "", secret = ""): Promise<Connection> {
  const server = await discover(issuer, transport);
  if (normalizeIssuer(server.issuer) !== issuer) {
    throw new Error(`it calls itself ${server.issuer}, and not ${issuer}`);
  }
  return {
    client: createOAuthClient(server, transport, clientId, secret),
    scope: server.scopes_supported?.includes("profile") ? "openid profile" : "openid",
    hasIdToken: true,
    async credentialOf(tokens) {
      const claims: Fields = { ...tokens.claims() };
      return providerCredential(issuer, idIn(claims, "sub"), claims.name ?? claims.preferred_username);
    },
  };
}

/** Slack's issuer is not compared with SLACK_API_URL, which may name a proxy. */
async function connectSlack(transport: Transport, settings: Settings): Promise<Connection> {
  const api = withoutFinalSlash(settings.SLACK_API_URL ?? "https://slack.com/api");
  const server = { ...(await discover(new URL(api).origin, transport)), token_endpoint: `${api}/openid.connect.token` };
  return {
    client: createOAuthClient(server, transport, settings.SLACK_CLIENT_ID, settings.SLACK_CLIENT_SECRET),
    scope: "openid",
    hasIdToken: true,
    async credentialOf(tokens) {
      const claims: Fields = { ...tokens.claims() };
      const [team, id] = [idIn(claims, "https://slack.com/team_id"), idIn(claims, "https://slack.com/user_id")];
      return { kind: "chat", account: { platform: "slack", server: team, id } };
    },
  };
}

/** Facebook's discovery document names no token endpoint. */
async function connectFacebook(issuer: string, transport: Transport, settings: Settings): Promise<Connection> {
  const [www, graph] = ["www", "graph"].map(
    (host) => `${withoutFinalSlash(settings.FACEBOOK_API_URL ?? `https://${host}.facebook.com`)}/${FACEBOOK_VERSION}`,
  );
  const endpoints = { authorization_endpoint: `${www}/dialog/oauth`, token_endpoint: `${graph}/oauth/access_token` };
  return {
    client: createOAuthClient(
      { issuer, ...endpoints, ...SECRET_IN_BODY },
      transport,
      settings.FACEBOOK_CLIENT_ID,
      settings.FACEBOOK_CLIENT_SECRET,
    ),
    scope: "public_profile",
    hasIdToken: false,
    async credentialOf({ access_token }) {
      const user = await getJson(transport, `${graph}/me?fields=id,name`, `Bearer ${access_token}`);
      return providerCredential(issuer, idIn(user, "id"), user.name);
    },
  };
}

async function connectDiscord(transport: Transport, settings: Settings): Promise<Connection> {
  const root = withoutFinalSlash(settings.DISCORD_API_URL ?? "https://discord.com/api");
  const [api, { origin }] = [`${root.replace(/\/v\d+$/, "")}/v10`, new URL(root)];
  const application = await getJson(transport, `${api}/applications/@me`, `Bot ${settings.DISCORD_TOKEN}`);
  const endpoints = { authorization_endpoint: `${origin}/oauth2/authorize`, token_endpoint: `${api}/oauth2/token` };
  return {
    client: createOAuthClient(
      { issuer: origin, ...endpoints, ...SECRET_IN_BODY },
      transport,
      idIn(application, "id"),
      settings.DISCORD_CLIENT_SECRET,
    ),
    scope: "identify guilds",
    hasIdToken: false,
    redirectUris: Array.isArray(application.redirect_uris) ? application.redirect_uris : undefined,
    async credentialOf({ access_token }) {
      const [user, guilds] = await Promise.all([
        getJson(transport, `${api}/users/@me`, `Bearer ${access_token}`),
        // One page holds all 200 that a person can join. Without the list, most members are still found.
        getJson(transport, `${api}/users/@me/guilds`, `Bearer ${access_token}`).catch(() => null),
      ]);
      const servers = Array.isArray(guilds) ? guilds.map((guild: Fields) => idIn(guild, "id")) : [];
      return { kind: "chat", account: { platform: "discord", server: "", id: idIn(user, "id") }, servers };
    },
  };
}

async function getJson(transport: Transport, url: string, authorization: string): Promise<Fields> {
  const response = await transport(url, {
    method: "GET",
    body: undefined,
    // Discord refuses a User-Agent of any other form.
    headers: { authorization, "user-agent": "DiscordBot (feedkeep, 1)" },
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_SECONDS * SECOND),
  });
  if (response.ok) return (await response.json()) as Fields;
  await response.body?.cancel();
  throw new Error(`${new URL(url).pathname} answered with HTTP ${response.status}`);
}

/** An id that is missing or empty would be the same for everyone. OpenID allows 255 characters. */
function idIn(fields: Fields, name: string): string {
  const id = fields[name];
  if (typeof id === "string" && /^\P{Cc}{1,255}$/u.test(id)) return id;
  throw new Error(`its answer has no usable ${name}`);
}

function providerCredential(issuer: string, subject: string, name: unknown): Credential {
  const shown = typeof name === "string" ? truncate(oneLine(name), MAX_NAME) : "";
  return { kind: "provider", providerAccount: { issuer, subject, name: shown } };
}
