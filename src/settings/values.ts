import { isIP } from "node:net";
import { z } from "zod";
import { expandHome } from "../files.ts";
import type { DatabaseAddress } from "../store/open.ts";
import { isSecureUrl } from "../text/url/loopback.ts";
import { DAY, parseDuration, SECOND } from "../time.ts";

/** A schema that parses text with `parse`. When that returns null, the error says that the value must be `expected`. */
function parsedWith<T>(expected: string, parse: (text: string) => T | null): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    const result = parse(text);
    if (result !== null) return result;
    context.addIssue({ code: "custom", message: `must be ${expected}` });
    return z.NEVER;
  });
}

export function duration(minMs: number): z.ZodType<number, string> {
  const min = minMs > 0 ? ` of at least ${minMs / SECOND}s` : "";
  return parsedWith(`a time${min}, such as 30s, 5m or 1h`, (text) => {
    const ms = parseDuration(text);
    return ms !== null && ms >= minMs && ms <= 365 * DAY ? ms : null;
  });
}

export function integer(min: number, max = 1e9): z.ZodType<number, string> {
  return parsedWith(`a whole number ${max < 1e9 ? `from ${min} to ${max}` : `of at least ${min}`}`, (text) =>
    /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : null,
  );
}

export const boolean = parsedWith("true or false", (text) =>
  /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : null,
);

export function oneOf<T extends string>(...names: T[]): z.ZodType<T, string> {
  return parsedWith(`one of ${names.join(", ")}`, (text) => names.find((name) => name === text.toLowerCase()) ?? null);
}

export function matching(pattern: RegExp, expected: string): z.ZodType<string, string> {
  return parsedWith(expected, (text) => (pattern.test(text) ? text : null));
}

/** An address's scheme, and a user name or password that holds a `#`. */
export const HASH_IN_LOGIN = /^([a-z]+:\/\/)?([^\s/?#]*#\S*)(?=@)/i;

/** A URL parser ends the host at a `#`, so one in a password is percent-encoded. */
function encodeLogin(text: string): string {
  return text.replace(
    HASH_IN_LOGIN,
    (_, scheme = "", login: string) => scheme + login.replace(/[#/?]/g, encodeURIComponent),
  );
}

export function url(example: string, protocols = ["http:", "https:"]): z.ZodType<string, string> {
  return parsedWith(`an address such as ${example}`, (typed) => {
    const text = encodeLogin(typed);
    return URL.canParse(text) && protocols.includes(new URL(text).protocol) ? text : null;
  });
}

/** The address of a sign-in provider. That of its discovery document is taken too, since providers show that one. */
export function issuer(example: string): z.ZodType<string, string> {
  return parsedWith(`an https address such as ${example}, with no query (plain http only on loopback)`, (text) =>
    isSecureUrl(text) && !/[?#@]/.test(text) ? text.replace(/\/\.well-known\/openid-configuration\/?$/, "") : null,
  );
}

/** Like other programs, this takes a proxy that is written without its scheme. */
export const proxy = z
  .string()
  .transform((text) => (text.includes("://") ? text : `http://${text}`))
  .pipe(url("http://proxy.example.com:3128"));

export function list(expected: string, isValid: (item: string) => boolean): z.ZodType<string[], string> {
  return parsedWith(`${expected}, separated by commas`, (text) => {
    const items = text.split(/[\s,]+/).filter(Boolean);
    return items.every(isValid) ? items : null;
  });
}

export function isHostOrRange(text: string): boolean {
  const [host = "", bits, ...rest] = text.split("/");
  const version = isIP(host.replace(/^\[(.*)\]$/, "$1"));
  if (bits === undefined) return version > 0 || /^(?![\d.]+$)[\w.-]+$/.test(host);
  return version > 0 && rest.length === 0 && /^\d+$/.test(bits) && Number(bits) <= (version === 4 ? 32 : 128);
}

/** People paste tokens with quotes, spaces, or the `Bot` or `Bearer` of an Authorization header. */
export function cleanToken(text: string): string {
  const unquote = (part: string): string => part.replace(/^[\s"'“”‘’`]+|[\s"'“”‘’`]+$/g, "");
  return unquote(unquote(text).replace(/^(Bot|Bearer)\s+/i, "")).replace(/\s/g, "");
}

export function token(pattern: RegExp, expected: string): z.ZodType<string, string> {
  return z.string().transform(cleanToken).pipe(matching(pattern, expected));
}

/** The path in `sqlite:PATH`, exactly as it is written. */
export function sqlitePath(url: string): string | undefined {
  return /^sqlite:(?:\/\/)?(.+)$/.exec(url)?.[1];
}

export const database = parsedWith<DatabaseAddress>("sqlite:PATH or postgres://USER:PASSWORD@HOST/NAME", (text) => {
  if (/^postgres(ql)?:\/\//.test(text)) return { engine: "postgres", url: encodeLogin(text) };
  const path = sqlitePath(text);
  return path ? { engine: "sqlite", path: expandHome(path) } : null;
});

export const shards = parsedWith(
  "this process's shards and the number of all, such as 0/2 or 4-7/8, counting from 0",
  (text) => {
    const [, first, last = first, all] = /^(\d{1,4})(?:-(\d{1,4}))?\/(\d{1,4})$/.exec(text.replace(/\s/g, "")) ?? [];
    const [from, to, count] = [Number(first), Number(last), Number(all)];
    return from <= to && to < count ? { ids: Array.from({ length: to - from + 1 }, (_, i) => from + i), count } : null;
  },
);
