import { DAY } from "../../time.ts";

export type Headers = Record<string, string | string[] | undefined>;

export function header(headers: Headers, name: string): string | null {
  const value = headers[name];
  return (Array.isArray(value) ? value[0] : value) || null;
}

/** The time that `Retry-After` names, at most a day from now. */
export function parseRetryAfter(headers: Headers, now: number): number | null {
  const value = header(headers, "retry-after")?.trim() ?? "";
  const waitMs = /^\d+(?:\.\d+)?$/.test(value) ? Number(value) * 1000 : msUntil(value, headers, now);
  return waitMs > 0 ? now + Math.ceil(Math.min(waitMs, DAY)) : null;
}

/** For how many milliseconds `Cache-Control` or `Expires` lets a response be cached. */
export function parseFreshness(headers: Headers, now: number): number | null {
  const control = String(headers["cache-control"] ?? "");
  if (/no-cache|no-store/i.test(control)) return null;
  const maxAge = /\bmax-age="?(\d{1,10})/i.exec(control)?.[1];
  const age = Number(header(headers, "age")) || 0;
  const ms = maxAge ? (Number(maxAge) - age) * 1000 : msUntil(header(headers, "expires") ?? "", headers, now);
  return ms > 0 ? ms : null;
}

/** Measured from the response's `Date` header, because the server's clock may be wrong. */
function msUntil(date: string, headers: Headers, now: number): number {
  return date ? Date.parse(date) - (Date.parse(header(headers, "date") ?? "") || now) : 0;
}
