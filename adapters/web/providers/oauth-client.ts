import * as oauth from "openid-client";
import { isWrongClient } from "./failure.ts";
import { TIMEOUT_SECONDS, type Transport } from "./transport.ts";

/** Feedkeep as a client of one provider. */
export interface OAuthClient {
  config: oauth.Configuration;
  /** Makes a request to the token endpoint, again with the secret in the other place if the provider may want that. */
  requestToken<T>(request: (config: oauth.Configuration) => Promise<T>): Promise<T>;
}

export function createOAuthClient(
  server: oauth.ServerMetadata,
  transport: Transport,
  clientId = "",
  secret = "",
): OAuthClient {
  function configure(authentication: oauth.ClientAuth): oauth.Configuration {
    const config = new oauth.Configuration(server, clientId, undefined, authentication);
    config.timeout = TIMEOUT_SECONDS;
    config[oauth.customFetch] = transport;
    const endpoints = [server.authorization_endpoint, server.token_endpoint, server.jwks_uri];
    if (endpoints.some((url) => url?.startsWith("http:"))) oauth.allowInsecureRequests(config);
    // The library cannot verify a token that is signed with the client secret (HS256). TLS then vouches for it.
    const algorithms = server.id_token_signing_alg_values_supported ?? ["RS256"];
    if (server.jwks_uri && algorithms.some((name) => /^(RS|PS|ES|Ed)/.test(name)))
      oauth.enableNonRepudiationChecks(config);
    return config;
  }

  const [inBody, asBasic] = [configure(oauth.ClientSecretPost(secret)), configure(basicAuthentication(secret))];
  // A provider that lists both methods may hold each client to the one that it was registered with.
  const methods = server.token_endpoint_auth_methods_supported;
  const [config, other] = methods?.includes("client_secret_post")
    ? [inBody, methods.includes("client_secret_basic") && asBasic]
    : [asBasic, !methods && inBody];
  return {
    config,
    requestToken: (request) =>
      request(config).catch((error: unknown) => {
        if (other && isWrongClient(error)) return request(other);
        throw error;
      }),
  };
}

/** The library's own also escapes `-`, `_`, `.` and `~`, which fails at the providers that do not unescape. */
function basicAuthentication(secret: string): oauth.ClientAuth {
  return (_server, { client_id }, _body, headers) =>
    headers.set("authorization", `Basic ${btoa([client_id, secret].map(encodeURIComponent).join(":"))}`);
}
