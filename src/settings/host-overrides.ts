import { unescape as percentDecode } from "node:querystring";
import { z } from "zod";
import type { HostOverride } from "../text/url/host-override.ts";
import { proxy } from "./values.ts";

/** Cookies hold a bare `|`, so only one between spaces ends a rule. */
const SEPARATOR = /(?:^|\s)\|(?:\s|$)|[\r\n]/;
const RULE = /^(\S+)\s+([\w-]+):\s*(\S.*)$/;
const HOST = /^(?:(https?):\/\/)?(\*\.)?([\p{L}\p{N}_.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?\/?$/iu;
/** The headers that frame a request, or that make it conditional or partial. */
const RESERVED =
  /^(?:host|connection|keep-alive|te|upgrade|expect|range|http2-settings|content-length|(?:transfer|accept)-encoding|(?:if|proxy)-.*)$/;

/** The rule, or what is wrong with it, in words that show none of it. */
function parseRule(text: string): HostOverride | string {
  const [, where, header, value] = RULE.exec(text) ?? [];
  if (!where || !header || !value) return "must be a host, a header and its value, such as example.com Cookie: a=1";
  const [, scheme = "", wildcard = "", typedHost = "", port] = HOST.exec(where) ?? [];
  const hostname = URL.parse(`http://${typedHost}:${port ?? ""}`)?.hostname;
  if (!hostname) return "must begin with a host, such as example.com or *.example.com, without a path";
  const name = header.toLowerCase();
  if (RESERVED.test(name)) return "names a header that the bot has to set itself";
  if (!/^[ -~]+$/.test(value)) return "must have a value of ASCII text";
  const checked = name === "proxy" ? proxy.safeParse(value).data : value;
  if (!checked) return "must name a proxy such as http://proxy.example.com:3128";
  const overHttp = scheme.toLowerCase() === "http";
  return { host: wildcard + hostname, port: port ? Number(port) : null, overHttp, name, value: checked };
}

export const hostOverrides = z.string().transform((text, context) =>
  text
    // `docker run --env-file` keeps the quotes that .env needs.
    .replace(/^(["'])(.*)\1$/s, "$2")
    .split(SEPARATOR)
    .filter((rule) => rule.trim())
    .flatMap((rule, index) => {
      const parsed = parseRule(rule.trim());
      if (typeof parsed !== "string") return [parsed];
      context.addIssue({ code: "custom", message: `rule ${index + 1} ${parsed}` });
      return [];
    }),
);

/** Each value, and the parts of it that are a secret by themselves, also as the log's JSON would escape them. */
export function secretsOfOverrides(overrides: readonly HostOverride[]): string[] {
  return overrides
    .flatMap(({ name, value }) => {
      if (name === "proxy") return [value, new URL(value).password, percentDecode(new URL(value).password)];
      if (name === "cookie") return [value, ...value.split(";").map((pair) => pair.replace(/^[^=]*=/, "").trim())];
      return name === "authorization" ? [value, value.replace(/^\S+\s+/, "")] : [value];
    })
    .flatMap((secret) => [...new Set([JSON.stringify(secret).slice(1, -1), secret])]);
}
