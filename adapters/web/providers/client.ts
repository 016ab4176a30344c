import * as oauth from "openid-client";
import type { Credential } from "../../../src/profile/providers/provider-accounts.ts";
import type { Provider } from "../../../src/settings/providers.ts";
import type { Settings } from "../../../src/settings/settings.ts";
import { MINUTE } from "../../../src/time.ts";
import { type Connection, connect } from "./connections.ts";

const DISCOVERY_TTL_MS = 10 * MINUTE;

/** The values that tie a provider's answer to one request. */
export interface Checks {
  state: string;
  nonce: string;
  codeVerifier: string;
}

/** The OAuth 2 authorization code flow with one provider. Both methods reject when the provider fails. */
export interface ProviderClient {
  authorizationUrl(checks: Checks): Promise<string>;
  /** Exchanges the code in the query that the provider sent the browser back with. */
  identify(query: string, checks: Checks): Promise<Credential>;
}

/** Asks the provider nothing until it is used. */
export function createProviderClient(provider: Provider, settings: Settings, redirectUri: string): ProviderClient {
  let cached: { connection: Promise<Connection>; expiresAt: number } | undefined;

  function connection(): Promise<Connection> {
    if (!cached || cached.expiresAt <= Date.now()) {
      cached = { connection: connect(provider, settings), expiresAt: Date.now() + DISCOVERY_TTL_MS };
      cached.connection.catch(() => {
        cached = undefined;
      });
    }
    return cached.connection;
  }

  return {
    async authorizationUrl({ state, nonce, codeVerifier }) {
      const { client, scope, hasIdToken } = await connection();
      // PKCE goes to every provider, listed or not, since OAuth 2 has servers ignore parameters that they do not know.
      return oauth.buildAuthorizationUrl(client.config, {
        redirect_uri: redirectUri,
        scope,
        state,
        code_challenge: await oauth.calculatePKCECodeChallenge(codeVerifier),
        code_challenge_method: "S256",
        ...(hasIdToken && { nonce }),
      }).href;
    },
    async identify(query, { state, nonce, codeVerifier }) {
      const { client, hasIdToken, credentialOf } = await connection();
      // The library derives `redirect_uri` from this address, so it is not the request's, which a proxy may rewrite.
      const tokens = await client.requestToken((config) =>
        oauth.authorizationCodeGrant(config, new URL(redirectUri + query), {
          expectedState: state,
          pkceCodeVerifier: codeVerifier,
          ...(hasIdToken && { expectedNonce: nonce }),
        }),
      );
      return credentialOf(tokens);
    },
  };
}
