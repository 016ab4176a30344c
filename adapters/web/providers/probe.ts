import * as oauth from "openid-client";
import type { Provider } from "../../../src/settings/providers.ts";
import type { Settings } from "../../../src/settings/settings.ts";
import { connect } from "./connections.ts";
import { describeFailure, isOutage } from "./failure.ts";

/** The standard's error for a wrong client, Slack's two, and the status that stands for it. */
const WRONG_CLIENT = /\b(invalid_client|invalid_client_id|bad_client_secret|HTTP 401)\b/;

/**
 * Finds out what can be known of a provider's set-up without a person, by offering it a made-up code. A provider that
 * checks the client before the code then tells of a wrong secret. Rejects when the provider cannot be used.
 */
export async function probe(
  provider: Provider,
  settings: Settings,
  redirectUri: string,
): Promise<"answers" | "wrong-client" | "unregistered"> {
  const { config, redirectUris } = await connect(provider, settings);
  if (redirectUris && !redirectUris.includes(redirectUri)) return "unregistered";
  try {
    const request = {
      code: "feedkeep-doctor",
      redirect_uri: redirectUri,
      code_verifier: oauth.randomPKCECodeVerifier(),
    };
    await oauth.genericGrantRequest(config, "authorization_code", request);
  } catch (error) {
    if (isOutage(error)) throw error;
    if (WRONG_CLIENT.test(describeFailure(error))) return "wrong-client";
  }
  return "answers";
}
