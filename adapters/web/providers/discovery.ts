import * as oauth from "openid-client";
import { isSecureUrl } from "../../../src/settings/values.ts";

/** For each request to a provider. A person is waiting for it. */
export const TIMEOUT_SECONDS = 5;

export function withoutFinalSlash(url: string): string {
  return url.replace(/\/+$/, "");
}

/** Reads the OpenID discovery document under `base`. The caller checks the issuer that it names. */
export async function discover(base: string): Promise<oauth.ServerMetadata> {
  const url = new URL(`${base}/.well-known/openid-configuration`);
  const execute = url.protocol === "http:" ? [oauth.allowInsecureRequests] : [];
  const found = await oauth.discovery(url, "discovery", undefined, undefined, { timeout: TIMEOUT_SECONDS, execute });
  const { supportsPKCE: _, ...server } = found.serverMetadata();
  // Only a provider that is itself reached by plain http may name such addresses.
  const isAllowed = (text: string): boolean =>
    text.startsWith("https:") || (url.protocol === "http:" && (isSecureUrl(text) || text.startsWith(`${url.origin}/`)));
  for (const name of ["authorization_endpoint", "token_endpoint", "jwks_uri"] as const) {
    const endpoint = server[name];
    if (typeof endpoint !== "string" || !isAllowed(endpoint)) {
      throw new Error(`its discovery document has no https address for ${name}`);
    }
  }
  return server;
}

export function configure(server: oauth.ServerMetadata, clientId = "", secret = ""): oauth.Configuration {
  // A discovery document, which always has `jwks_uri`, means Basic when it lists no method.
  const methods = server.token_endpoint_auth_methods_supported;
  const inBody = methods ? methods.includes("client_secret_post") : !server.jwks_uri;
  const authentication = inBody ? oauth.ClientSecretPost(secret) : oauth.ClientSecretBasic(secret);
  const config = new oauth.Configuration(server, clientId, undefined, authentication);
  config.timeout = TIMEOUT_SECONDS;
  const endpoints = [server.authorization_endpoint, server.token_endpoint, server.jwks_uri];
  if (endpoints.some((url) => url?.startsWith("http:"))) oauth.allowInsecureRequests(config);
  // The library cannot verify a token that is signed with the client secret (HS256). TLS then vouches for it.
  const algorithms = server.id_token_signing_alg_values_supported ?? ["RS256"];
  if (server.jwks_uri && algorithms.some((name) => /^(RS|PS|ES|Ed)/.test(name)))
    oauth.enableNonRepudiationChecks(config);
  return config;
}
