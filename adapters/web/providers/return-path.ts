import type { RequestContext } from "../site.ts";

/** It must fit in a cookie. */
const MAX_LENGTH = 1000;

/**
 * `text` if it is the path of a page to return to after signing in, without the path of PUBLIC_URL; otherwise `/`.
 * The pages that sign someone in are none: a link could otherwise lead on into another person's library.
 */
export function safeReturnPath(text = ""): string {
  const isLocal = text.length <= MAX_LENGTH && /^(\/|(\/[\w-][\w.:~-]*)+)(\?[!-~]*)?$/.test(text);
  return isLocal && !/^\/(auth|sign-in)\b/.test(text) ? text : "/";
}

/** The page that a signed-out visitor asked for. */
export function requestedPath(c: RequestContext): string {
  return c.req.method === "GET" ? safeReturnPath(c.req.path + new URL(c.req.url).search) : "/";
}
