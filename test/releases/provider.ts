import type { Client } from "../adapters/web/client.ts";
import type { FakeProvider, ProviderUser } from "../fakes/provider.ts";

/** Signs a client in with the OpenID provider, or attaches that account. Gives what a replay of the callback takes. */
export async function continueWith(client: Client, provider: FakeProvider, user: ProviderUser, purpose?: "attach") {
  const session = client.headers.cookie;
  const begun = await (purpose ? client.post("/auth/oidc/attach") : client.request("/auth/oidc"));
  const url = begun.headers.get("location") ?? /url=([^"]+)/.exec(begun.html)![1]!.replaceAll("&amp;", "&");
  const [stateCookie, callback] = [client.headers.cookie, provider.consent(url, user)];
  const { headers } = await client.request(callback, { headers: { cookie: `${stateCookie}; ${session}` } });
  const cookies = headers.getSetCookie().map((line) => line.split(";")[0]!);
  client.headers.cookie = cookies.find((cookie) => !cookie.endsWith("=")) ?? session;
  return { stateCookie, callback };
}
