// A sign-in provider on loopback, with a consent page. It holds the client to its secret, redirect address and PKCE.
import { createHash, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer, request as forward, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export const PROVIDERS = ["google", "facebook", "oidc", "discord", "slack"] as const;
export type ProviderKind = (typeof PROVIDERS)[number];
export type FakeProvider = Awaited<ReturnType<typeof startFakeProvider>>;

/** `server` is a Slack workspace. */
export interface ProviderUser {
  id: string;
  server?: string;
  name?: string;
  /** Their Discord servers. */
  guilds?: string[];
}

const OPENID = { authorize: "/authorize", token: "/token", me: "" };
const PATHS = {
  google: OPENID,
  oidc: OPENID,
  slack: { authorize: "/openid/connect/authorize", token: "/api/openid.connect.token", me: "" },
  facebook: { authorize: "/v24.0/dialog/oauth", token: "/v24.0/oauth/access_token", me: "/v24.0/me" },
  discord: { authorize: "/oauth2/authorize", token: "/api/v10/oauth2/token", me: "/api/v10/users/@me" },
};

const newKeys = () => generateKeyPairSync("ec", { namedCurve: "P-256" });
const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString("base64url");

/** For Discord and Slack, `chat` is the fake platform, to which every other request is passed on. */
export async function startFakeProvider(kind: ProviderKind, chat?: { apiUrl: string; applicationId?: string }) {
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => void serve(request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [paths, keys] = [PATHS[kind], newKeys()];
  const client = { id: chat?.applicationId ?? "1000.2000", secret: `secret-of-${kind}` };
  // The OpenID provider takes the secret only as Basic, and the others only in the body.
  const method = kind === "oidc" ? "client_secret_basic" : "client_secret_post";
  const codes = new Map<string, { asked: URLSearchParams; user: ProviderUser }>();
  const tokens = new Map<string, ProviderUser>();
  const prefix = kind.toUpperCase();

  const fake = {
    origin,
    env: {
      ...(kind !== "discord" && { [`${prefix}_CLIENT_ID`]: client.id }),
      [`${prefix}_CLIENT_SECRET`]: client.secret,
      ...(kind === "oidc"
        ? { OIDC_ISSUER: `${origin}/`, OIDC_NAME: "Example ID" }
        : { [`${prefix}_API_URL`]: chat ? `${origin}/api` : origin }),
    } as Record<string, string>,
    /** Who consents on the page. */
    user: { id: "nobody" } as ProviderUser,
    /** Faults: claims that replace those of the ID token, a key that is not the published one, and an outage. */
    claims: {} as object,
    wrongKey: false,
    outage: null as "error" | "silence" | null,
    /** Consents to an authorization request, and gives the address that the browser is sent back to. */
    consent(authorizationUrl: string, user?: ProviderUser): string {
      const asked = new URL(authorizationUrl, origin).searchParams;
      const code = randomUUID();
      codes.set(code, { asked, user: user ?? fake.user });
      return `${asked.get("redirect_uri")}?${new URLSearchParams({ code, state: asked.get("state")! })}`;
    },
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };

  function idToken({ id, server: team, name }: ProviderUser, nonce: string | null): string {
    const iat = Math.floor(Date.now() / 1000);
    const slack = kind === "slack" && { "https://slack.com/user_id": id, "https://slack.com/team_id": team };
    // Every user has the same address, which must join no two of them.
    const profile = { sub: id, name, email: "same@example.com", email_verified: true, ...slack };
    const claims = { iss: origin, aud: client.id, iat, exp: iat + 300, nonce, ...profile, ...fake.claims };
    const signed = `${encode({ alg: "ES256" })}.${encode(claims)}`;
    const key = (fake.wrongKey ? newKeys() : keys).privateKey;
    return `${signed}.${sign("sha256", Buffer.from(signed), { key, dsaEncoding: "ieee-p1363" }).toString("base64url")}`;
  }

  function exchange(form: URLSearchParams, authorization = ""): object {
    const [id, secret] =
      method === "client_secret_basic"
        ? atob(authorization.slice("Basic ".length)).split(":").map(decodeURIComponent)
        : [form.get("client_id"), form.get("client_secret")];
    if (id !== client.id || secret !== client.secret) {
      return { error: kind === "slack" ? "bad_client_secret" : "invalid_client" };
    }
    const grant = codes.get(form.get("code")!);
    codes.delete(form.get("code")!);
    const challenge = createHash("sha256")
      .update(`${form.get("code_verifier")}`)
      .digest("base64url");
    if (
      grant?.asked.get("code_challenge") !== challenge ||
      grant.asked.get("redirect_uri") !== form.get("redirect_uri")
    ) {
      return { error: "invalid_grant" };
    }
    const access_token = randomUUID();
    tokens.set(`Bearer ${access_token}`, grant.user);
    return {
      access_token,
      token_type: "bearer",
      ...(!paths.me && { id_token: idToken(grant.user, grant.asked.get("nonce")) }),
    };
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const url = new URL(request.url!, origin);
    const { authorization } = request.headers;
    const json = (body: object, status = 200) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    if (fake.outage) return fake.outage === "error" && json({}, 502);

    if (url.pathname === "/.well-known/openid-configuration") {
      return json({
        issuer: origin,
        authorization_endpoint: origin + paths.authorize,
        token_endpoint: origin + paths.token,
        jwks_uri: `${origin}/keys`,
        scopes_supported: ["openid", "profile", "email"],
        id_token_signing_alg_values_supported: ["ES256"],
        token_endpoint_auth_methods_supported: [method],
      });
    }
    if (url.pathname === "/keys") return json({ keys: [keys.publicKey.export({ format: "jwk" })] });
    if (url.pathname === paths.authorize) {
      if (url.searchParams.get("client_id") !== client.id) return json({ error: "invalid_client" }, 400);
      const back = new URL(fake.consent(url.href));
      const declined = `${back.origin}${back.pathname}?error=access_denied&state=${back.searchParams.get("state")}`;
      const page = `<title>Consent</title><a href="${back}">Allow</a> <a href="${declined}">Deny</a>`;
      return response.writeHead(200, { "content-type": "text/html" }).end(page);
    }
    if (url.pathname === paths.token) {
      const answer = exchange(new URLSearchParams(await text(request)), authorization);
      if (kind === "slack") return json({ ok: !("error" in answer), ...answer });
      return json(answer, "error" in answer ? 400 : 200);
    }
    if (url.pathname === paths.me && authorization?.startsWith("Bearer ")) {
      const user = tokens.get(authorization);
      return user ? json({ ...user, email: "same@example.com" }) : json({}, 401);
    }
    if (url.pathname === `${paths.me}/guilds` && authorization?.startsWith("Bearer ")) {
      return json(tokens.get(authorization)?.guilds?.map((id) => ({ id })) ?? []);
    }
    if (!chat) return json({}, 404);
    const options = { method: request.method, headers: request.headers, agent: false };
    const passed = forward(new URL(request.url!, chat.apiUrl), options, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    return request.pipe(passed.on("error", () => response.destroy()));
  }

  return fake;
}
