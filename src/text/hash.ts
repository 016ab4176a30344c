import { createHash } from "node:crypto";
import { canonicalLink } from "./url/links.ts";

export function hashOf(text: string, length = 32): string {
  return createHash("sha256").update(text).digest("hex").slice(0, length);
}

/** The same for all links to one article. The result is stored, so it must not change. */
export function linkHashOf(link: string): string {
  return hashOf(canonicalLink(link));
}
