import { isIP } from "node:net";
import { z } from "zod";
import type { DatabaseAddress } from "../store/open.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../time.ts";

/** Reads text with `read`, which gives null for what is not `expected`. */
function value<T>(expected: string, read: (text: string) => T | null): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    const result = read(text);
    if (result !== null) return result;
    context.addIssue({ code: "custom", message: `must be ${expected}` });
    return z.NEVER;
  });
}

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY };

export function duration(shortestMs: number): z.ZodType<number, string> {
  const least = shortestMs > 0 ? ` of at least ${shortestMs / SECOND}s` : "";
  return value(`a time${least}, such as 30s, 5m or 1h`, (text) => {
    const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/.exec(text.toLowerCase()) ?? [];
    const ms = Math.round(Number(amount) * (UNITS[unit] ?? Number.NaN));
    return ms >= shortestMs && ms <= 365 * DAY ? ms : null;
  });
}

export function count(least: number, most = 1e9): z.ZodType<number, string> {
  return value(`a whole number ${most < 1e9 ? `from ${least} to ${most}` : `of at least ${least}`}`, (text) =>
    /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : null,
  );
}

export const yesOrNo = value("true or false", (text) =>
  /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : null,
);

export function oneOf<T extends string>(...names: T[]): z.ZodType<T, string> {
  return value(`one of ${names.join(", ")}`, (text) => names.find((name) => name === text.toLowerCase()) ?? null);
}

export function matching(pattern: RegExp, expected: string): z.ZodType<string, string> {
  return value(expected, (text) => (pattern.test(text) ? text : null));
}

export function address(example: string, protocols = ["http:", "https:"]): z.ZodType<string, string> {
  return value(`an address such as ${example}`, (text) =>
    URL.canParse(text) && protocols.includes(new URL(text).protocol) ? text : null,
  );
}

/** Like other programs, this takes a proxy that is written without its scheme. */
export const proxy = z
  .string()
  .transform((text) => (text.includes("://") ? text : `http://${text}`))
  .pipe(address("http://proxy.example.com:3128"));

export function list(expected: string, valid: (item: string) => boolean): z.ZodType<string[], string> {
  return value(`${expected}, separated by commas`, (text) => {
    const items = text.split(/[\s,]+/).filter(Boolean);
    return items.every(valid) ? items : null;
  });
}

export function isHostOrRange(text: string): boolean {
  const [host = "", bits, ...rest] = text.split("/");
  const version = isIP(host.replace(/^\[(.*)\]$/, "$1"));
  if (bits === undefined) return version > 0 || /^(?![\d.]+$)[\w.-]+$/.test(host);
  return version > 0 && rest.length === 0 && /^\d+$/.test(bits) && Number(bits) <= (version === 4 ? 32 : 128);
}

/** People paste tokens with quotes, spaces, or the word that stands before them in a header. */
export function cleanToken(text: string): string {
  const unquote = (part: string): string => part.replace(/^[\s"'“”‘’`]+|[\s"'“”‘’`]+$/g, "");
  return unquote(unquote(text).replace(/^(Bot|Bearer)\s+/i, "")).replace(/\s/g, "");
}

export function token(pattern: RegExp, expected: string): z.ZodType<string, string> {
  return z.string().transform(cleanToken).pipe(matching(pattern, expected));
}

export const database = value<DatabaseAddress>("sqlite:PATH or postgres://USER:PASSWORD@HOST/NAME", (text) => {
  if (/^postgres(ql)?:\/\//.test(text)) return { engine: "postgres", url: text };
  const path = /^sqlite:(?:\/\/)?(.+)$/.exec(text)?.[1];
  return path ? { engine: "sqlite", path } : null;
});

export const shards = value(
  "this process's shards and the number of all, such as 0/2 or 4-7/8, counting from 0",
  (text) => {
    const [, first, last = first, all] = /^(\d{1,4})(?:-(\d{1,4}))?\/(\d{1,4})$/.exec(text.replace(/\s/g, "")) ?? [];
    const [from, to, count] = [Number(first), Number(last), Number(all)];
    return from <= to && to < count ? { ids: Array.from({ length: to - from + 1 }, (_, i) => from + i), count } : null;
  },
);
