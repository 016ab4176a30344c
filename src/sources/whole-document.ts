import { isAsciiCompatible, toUtf8 } from "../text/decode.ts";
import type { Fingerprint } from "./parse/fingerprint.ts";

const TAIL_BYTES = 4096;
const ROOT_END = /<\/(?:\w{1,20}:)?(?:rss|feed|rdf)\s*>/i;

/**
 * Whether a document whose transfer broke off had arrived to its end. A feed has a `fingerprint`, and a JSON feed has
 * one only if it is whole.
 */
export function isWholeDocument(bytes: Buffer, fingerprint: Fingerprint | null): boolean {
  const text = isAsciiCompatible(bytes) ? bytes : toUtf8(bytes, null);
  const tail = text.toString("latin1", Math.max(0, text.length - TAIL_BYTES));
  if (/^\s*\{/.test(text.toString("utf8", 0, 200))) return fingerprint !== null;
  if (!fingerprint) return /<\/html>$/i.test(tail.trimEnd());
  // An entry may quote a feed's end tag.
  const endsInCdata = text.lastIndexOf("<![CDATA[") > text.lastIndexOf("]]>");
  return !fingerprint.truncated && !endsInCdata && ROOT_END.test(tail);
}
