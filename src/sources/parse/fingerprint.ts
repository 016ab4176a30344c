// Many sites put the time of the request into their feed, so that its bytes differ at every check.
import { isUtf8 } from "node:buffer";
import { createHash, hash } from "node:crypto";
import { isAsciiCompatible, toUtf8 } from "../../text/decode.ts";
import type { DocumentInput } from "./result.ts";
import { ttlMsOf } from "./xml/channel.ts";
import { hashOfItem, type Outline, outlineOf } from "./xml/outline.ts";

/** The elements that hold dates, under the names that elements.ts gives them. Only an item's dates are read. */
const DATES = /<(posted|issued|dates|modified)\b[^>]*>[^<]*<\/\1>/g;
/** Parsing reuses the hashes of single items, but tens of thousands of those would hold up the event loop. */
const MAX_HASHED_SINGLY = 2000;
const TTL = /<ttl\b[^>]*>([^<]*)/;

export interface Fingerprint {
  /** Equal for two documents only if they have the same items, and say the same about the feed itself. */
  hash: string;
  ttlMs: number | null;
  /** Whether the root element is never closed. */
  truncated?: boolean;
  /** The address to which the feed says that it has moved. */
  newUrl?: string;
  /** The size of the largest piece that cannot be parsed in steps, such as one item. Null when that is the whole. */
  largestPartBytes: number | null;
  /** Of an XML feed in UTF-8 that was hashed on this thread. With it, parsing need not find and hash the items again. */
  outline?: Outline;
}

/** Hashes what is read of a feed, without parsing its XML. Null when the document is not plainly a feed. */
export function fingerprintOf({ bytes, contentType }: DocumentInput): Fingerprint | null {
  const original = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  // Guessing a legacy encoding takes longer than all the rest, and is not needed to find the tags.
  const document = isAsciiCompatible(original) ? original : toUtf8(original, contentType);
  return document.toString("utf8", 0, 200).trimStart().startsWith("{")
    ? jsonFingerprint(toUtf8(document, contentType).toString().trimStart())
    : xmlFingerprint(document, contentType, document === original);
}

function xmlFingerprint(document: Buffer, contentType: string | null, isOriginal: boolean): Fingerprint | null {
  const inUtf8 = isUtf8(document);
  const outline = outlineOf(document, inUtf8 ? "utf8" : "latin1");
  if (!outline || outline === "too-many-items" || outline.channel.tooDeep) return null;
  const { root, channel, channelBytes, items, truncated, newUrl } = outline;
  // A corrected label can change how the same bytes are decoded.
  const labels = [contentType, /<\?xml[^>]{0,200}/.exec(document.toString("latin1", 0, 4096))?.[0]];
  const feed = [labels, inUtf8, root.tag, truncated, channel.xmlBase, channel.xml.replace(DATES, "")];
  const largest = items.reduce((most, { start, end }) => Math.max(most, end - start), channelBytes);
  const digest = createHash("sha1").update(JSON.stringify(feed));
  if (items.length <= MAX_HASHED_SINGLY) digest.update(items.map((item) => hashOfItem(document, item)).join(""));
  else for (const { start, end } of items) digest.update(document.subarray(start, end));
  return {
    hash: digest.digest("base64url"),
    ttlMs: ttlMsOf(TTL.exec(channel.xml)?.[1]),
    truncated,
    newUrl: newUrl && !inUtf8 ? Buffer.from(newUrl, "latin1").toString() : newUrl,
    // A legacy encoding is guessed and decoded in one step.
    largestPartBytes: inUtf8 ? largest : null,
    outline: inUtf8 && isOriginal ? outline : undefined,
  };
}

function jsonFingerprint(json: string): Fingerprint | null {
  try {
    const { version, title, home_page_url, author, authors, items } = JSON.parse(json);
    const read = JSON.stringify([version, title, home_page_url, author, authors, items]);
    return { hash: hash("sha1", read, "base64url"), ttlMs: null, largestPartBytes: null };
  } catch {
    // JSON that needs repair is left to `readJsonFeed`.
    return null;
  }
}
