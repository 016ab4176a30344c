import * as oauth from "openid-client";
import { isSecureUrl } from "../../../src/text/url/loopback.ts";
import { TIMEOUT_SECONDS, type Transport } from "./transport.ts";

/** Reads the OpenID discovery document under `base`. The caller checks the issuer that it names. */
export async function discover(base: string, transport: Transport): Promise<oauth.ServerMetadata> {
  const url = new URL(`${base}/.well-known/openid-configuration`);
  const execute = url.protocol === "http:" ? [oauth.allowInsecureRequests] : [];
  const found = await oauth.discovery(url, "discovery", undefined, undefined, {
    timeout: TIMEOUT_SECONDS,
    execute,
    [oauth.customFetch]: transport,
  });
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
