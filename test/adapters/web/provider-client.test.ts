import * as oauth from "openid-client";
import { describe, expect, it } from "vitest";
import { createOAuthClient } from "../../../adapters/web/providers/oauth-client.ts";

const [BASIC, BODY] = ["client_secret_basic", "client_secret_post"];

describe("the client secret", () => {
  /** The ways in which it was sent to a provider that lists some methods, takes one, and does not unescape Basic. */
  async function methodsTried(listed: string[] | undefined, taken: string): Promise<string[]> {
    const tried: string[] = [];
    const issuer = "https://id.example.com";
    const server = { issuer, token_endpoint: `${issuer}/token`, token_endpoint_auth_methods_supported: listed };
    const transport = async (_url: string, { headers, body }: oauth.CustomFetchOptions) => {
      if (headers.authorization === `Basic ${btoa("my-id:a_b.c~d")}`) tried.push(BASIC);
      if (new URLSearchParams(String(body)).get("client_secret") === "a_b.c~d") tried.push(BODY);
      return tried.at(-1) === taken
        ? Response.json({ error: "invalid_grant" }, { status: 400 })
        : Response.json({ error: "invalid_client" }, { status: 401 });
    };
    const client = createOAuthClient(server, transport, "my-id", "a_b.c~d");
    await expect(client.requestToken((config) => oauth.clientCredentialsGrant(config))).rejects.toThrow();
    return tried;
  }

  it.each([
    [[BASIC], BASIC, [BASIC]],
    [[BASIC], BODY, [BASIC]],
    [[BODY], BASIC, [BODY]],
    [[BASIC, BODY], BODY, [BODY]],
    [[BASIC, BODY], BASIC, [BODY, BASIC]],
    [undefined, BODY, [BASIC, BODY]],
  ])("for a provider that lists %j and takes %s is sent as %j", async (listed, taken, tried) => {
    expect(await methodsTried(listed, taken)).toEqual(tried);
  });
});
