import { hash } from "node:crypto";
import { canonicalLink } from "./url/links.ts";

export function hashOf(text: string, length = 32): string {
  return hash("sha256", text, "hex").slice(0, length);
}

/** The same for all links to one article. The result is stored, so it must not change. */
export function linkHashOf(link: string): string {
  return hashOf(canonicalLink(link));
}
