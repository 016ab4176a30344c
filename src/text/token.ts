import { randomBytes } from "node:crypto";

/** 160 bits, in characters that no chat or mail program takes for markup or for the end of a link. */
export function newToken(): string {
  return randomBytes(20).toString("hex");
}
