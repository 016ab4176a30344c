import { describeFailure } from "../../adapters/web/providers/failure.ts";
import { configuredProviders, type Provider, redirectUri, signInWarnings } from "../../src/settings/providers.ts";
import type { Settings } from "../../src/settings/settings.ts";
import { isSecureUrl } from "../../src/text/url/loopback.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

export async function checkSignIn(settings: Settings): Promise<Finding[]> {
  const { PUBLIC_URL = "" } = settings;
  const providers = configuredProviders(settings);
  const findings = await Promise.all(
    providers.map((each) => checkProvider(each, settings, redirectUri(PUBLIC_URL, each))),
  );
  if (providers.length > 0 && !isSecureUrl(PUBLIC_URL)) {
    const remedy = "Put a proxy with a certificate before the bot, and name it in PUBLIC_URL.";
    findings.push(warning("Most providers send people back only to https:// addresses.", remedy));
  }
  return [...findings, ...signInWarnings(settings).map(({ text, remedy }) => warning(text, remedy))];
}

async function checkProvider(provider: Provider, settings: Settings, redirect: string): Promise<Finding> {
  const { probe } = await import("../../adapters/web/providers/probe.ts");
  const { name } = provider;
  const register = `Its redirect address, which must be registered there: ${redirect}`;
  try {
    const result = await probe(provider, settings, redirect);
    if (result === "wrong-client") {
      const prefix = provider.id.toUpperCase();
      const names = `${provider.id === "discord" ? "" : `${prefix}_CLIENT_ID and `}${prefix}_CLIENT_SECRET`;
      return problem(`${name} rejects the client's credentials. Check ${names}.`, register);
    }
    if (result === "unregistered") return problem(`${name} does not know the redirect address.`, register);
    return ok(`${name} answers. Only a sign-in can show that all is right there.`, register);
  } catch (error) {
    return problem(`${name} cannot be used: ${describeFailure(error)}.`, register);
  }
}
