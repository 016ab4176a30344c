import type { HostOverride } from "../../text/url/host-override.ts";
import { portOf } from "./connect/proxy.ts";
import { bareHost } from "./guard.ts";

function isFor({ host, port }: HostOverride, url: URL): boolean {
  const name = bareHost(url.hostname);
  const isHost = host.startsWith("*.") ? name.endsWith(host.slice(1)) : name === bareHost(host);
  return isHost && (port === null || port === portOf(url));
}

/** The operator's headers for one request. Of two rules for one header, the later counts. */
export function headersOfHost(overrides: readonly HostOverride[], url: URL): Record<string, string> {
  const rules = overrides.filter(
    (rule) => rule.name !== "proxy" && (url.protocol === "https:" || rule.overHttp) && isFor(rule, url),
  );
  return Object.fromEntries(rules.map(({ name, value }) => [name, value]));
}

export function proxyOfHost(overrides: readonly HostOverride[], url: URL): URL | null {
  const rule = overrides.findLast((rule) => rule.name === "proxy" && isFor(rule, url));
  return rule ? new URL(rule.value) : null;
}
