import { redirectUri } from "../../src/settings/providers.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { cleanToken } from "../../src/settings/values.ts";
import { isLoopbackUrl } from "../../src/text/url/loopback.ts";
import { invocation } from "../invocation.ts";
import type { Session } from "./session.ts";

const PROVIDERS = { google: "Google", facebook: "Facebook", oidc: "Another OpenID provider" };

const REGISTRATION: Record<keyof typeof PROVIDERS, string> = {
  google:
    "In the Google Cloud console, set up the OAuth consent screen, and create an OAuth client of the type Web application.",
  facebook:
    "At Meta for Developers, create an app with Facebook Login. Its App ID is the client id, and its App secret the client secret.",
  oidc: "Create a confidential client for the authorization code flow.",
};

/** Sets the web reader up to run with no chat platform. Returns true once it has an address and a provider. */
export async function setUpReader(session: Session): Promise<boolean> {
  const { ask, variables, save } = session;

  /** Asks until the settings take the answer. `others` stand in for the settings that must be set with it. */
  async function askSetting(name: string, question: string, others: Record<string, string> = {}): Promise<string> {
    for (;;) {
      const isSecret = name.endsWith("_SECRET");
      const answer = cleanToken(await (isSecret ? ask.secret(question) : ask.text(question, variables[name] ?? "")));
      try {
        if (!answer) throw new Error("This one is needed. Ctrl-C leaves the set-up.");
        readSettings({ ...others, [name]: answer });
        return answer;
      } catch (error) {
        ask.say("warn", (error as Error).message);
      }
    }
  }

  ask.say(
    "step",
    "Give the reader an address",
    "To try it on this machine alone, give http://localhost:3000. You will also need a sign-in provider: Google, Facebook or any with OpenID.",
  );
  const PUBLIC_URL = await askSetting(
    "PUBLIC_URL",
    "The address that people will open, such as https://feeds.example.com",
  );
  save({ PUBLIC_URL });
  arrangeListening(session, PUBLIC_URL);
  const provider = await ask.choose("What will people sign in with?", PROVIDERS);
  const prefix = provider.toUpperCase();
  ask.say(
    "step",
    "Register a web application at the provider",
    REGISTRATION[provider],
    `Give it the redirect address ${redirectUri(PUBLIC_URL, { id: provider })}`,
  );
  const [id, secret] = [`${prefix}_CLIENT_ID`, `${prefix}_CLIENT_SECRET`];
  const client: Record<string, string> = { [id]: "id", [secret]: "secret" };
  const answered = (): Record<string, string> => ({ PUBLIC_URL, ...client });
  if (provider === "oidc")
    client.OIDC_ISSUER = await askSetting(
      "OIDC_ISSUER",
      "The provider's issuer address, such as https://id.example.com",
      answered(),
    );
  client[id] = await askSetting(id, "The client id", answered());
  client[secret] = await askSetting(secret, "The client secret", answered());
  // The bot refuses to start with half of a provider's settings, so they are saved together.
  save(client);
  const SIGN_UP = await ask.choose("Who gets a library?", {
    closed: "Only people whom I give a sign-in link",
    open: "Anyone who signs in with that provider",
  });
  save({ SIGN_UP });
  ask.say(
    "step",
    "Your first visit, once Feedkeep runs",
    SIGN_UP === "open"
      ? `Open ${PUBLIC_URL}`
      : `For your own link, run: ${invocation(variables, "sign-in")} (for someone else's, add a name)`,
    `To check the provider, run: ${invocation(variables, "doctor")}`,
  );
  return true;
}

/** Makes Feedkeep listen at an address of this machine, and otherwise says what must lead there. */
function arrangeListening({ ask, variables, save }: Session, publicUrl: string): void {
  const { protocol, port } = new URL(publicUrl);
  const listensOn = variables.PORT || String(readSettings({}).PORT);
  const isDirect = protocol === "http:" && isLoopbackUrl(publicUrl);
  if (isDirect && port === listensOn) return;
  if (isDirect && port && !variables.PORT) {
    save({ PORT: port });
    ask.say("info", `Feedkeep will listen on port ${port}.`);
  } else {
    ask.say(
      "info",
      `Feedkeep speaks plain HTTP on port ${listensOn}. Have a reverse proxy, such as Caddy or nginx, pass that address on to it.`,
    );
  }
}
