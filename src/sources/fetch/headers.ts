const DAY_MS = 86_400_000;

export type Headers = Record<string, string | string[] | undefined>;

export function header(headers: Headers, name: string): string | null {
  const value = headers[name];
  return (Array.isArray(value) ? value[0] : value) || null;
}

/** Until when `Retry-After` asks to be left alone, a day at most. */
export function retryAfter(headers: Headers, now: number): number | null {
  const value = header(headers, "retry-after")?.trim() ?? "";
  const waitMs = /^\d+(?:\.\d+)?$/.test(value) ? Number(value) * 1000 : msUntil(value, headers, now);
  return waitMs > 0 ? now + Math.ceil(Math.min(waitMs, DAY_MS)) : null;
}

/** How long `Cache-Control` or `Expires` says that an answer stays fresh. */
export function freshFor(headers: Headers, now: number): number | null {
  const control = String(headers["cache-control"] ?? "");
  if (/no-cache|no-store/i.test(control)) return null;
  const maxAge = /\bmax-age="?(\d{1,10})/i.exec(control)?.[1];
  const age = Number(header(headers, "age")) || 0;
  const ms = maxAge ? (Number(maxAge) - age) * 1000 : msUntil(header(headers, "expires") ?? "", headers, now);
  return ms > 0 ? ms : null;
}

/** Measured on the server's own clock, which may be wrong. */
function msUntil(date: string, headers: Headers, now: number): number {
  return date ? Date.parse(date) - (Date.parse(header(headers, "date") ?? "") || now) : 0;
}
