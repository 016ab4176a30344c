import * as oauth from "openid-client";
import type { Provider } from "../../../src/settings/providers.ts";
import type { Settings } from "../../../src/settings/settings.ts";
import { connect } from "./connections.ts";
import { isOutage, isWrongClient } from "./failure.ts";

/**
 * Finds out what can be known of a provider's set-up without a person, by offering it a made-up code. A provider that
 * checks the client before the code then tells of a wrong secret. Rejects when the provider cannot be used.
 */
export async function probe(
  provider: Provider,
  settings: Settings,
  redirectUri: string,
): Promise<"answers" | "wrong-client" | "unregistered"> {
  const { client, redirectUris } = await connect(provider, settings);
  if (redirectUris && !redirectUris.includes(redirectUri)) return "unregistered";
  try {
    const request = {
      code: "feedkeep-doctor",
      redirect_uri: redirectUri,
      code_verifier: oauth.randomPKCECodeVerifier(),
    };
    await client.requestToken((config) => oauth.genericGrantRequest(config, "authorization_code", request));
  } catch (error) {
    if (isOutage(error)) throw error;
    if (isWrongClient(error)) return "wrong-client";
  }
  return "answers";
}
