import { rawHashOf } from "../entry.ts";
import { type Channel, readChannel } from "./channel.ts";
import { declaredNewUrl } from "./new-url.ts";
import { findRoot, type Root, split } from "./split.ts";

/** An item's place among the document's bytes. */
export interface ItemSpan {
  start: number;
  end: number;
  /** Set by `hashOfItem`. */
  rawHash?: string;
}

/** What is known of an XML feed before any of it is parsed. */
export interface Outline {
  root: Root;
  channel: Channel;
  /** The size of what stands outside the items. */
  channelBytes: number;
  items: ItemSpan[];
  /** The root element is never closed. */
  truncated: boolean;
  /** The address to which the feed says that it has moved. */
  newUrl: string | undefined;
}

/**
 * Finds the items of a document in an encoding that is compatible with ASCII. What stands outside them is
 * read as `encoding`. Null when the document is no XML feed.
 */
export function outlineOf(document: Buffer, encoding: "utf8" | "latin1"): Outline | "too-many-items" | null {
  // Latin-1 maps each byte to one character, so offsets in `raw` are byte offsets.
  const raw = document.toString("latin1");
  const found = findRoot(raw);
  if (!found) return null;
  const parts = split(raw, found);
  if (!parts) return "too-many-items";
  // Decoding copies the root tag and the channel text. Slices would keep all of `raw` in memory with the outline.
  const root = { ...found, tag: document.toString(encoding, found.end - found.tag.length, found.end) };
  const outside = Buffer.from(parts.channel, "latin1").toString(encoding);
  return {
    root,
    channel: readChannel(root, outside),
    channelBytes: parts.channel.length,
    items: parts.items.map(([start, end]) => ({ start, end, rawHash: undefined })),
    truncated: parts.truncated,
    newUrl: declaredNewUrl(outside),
  };
}

/** An item's `rawHash`, which is computed once for the document's fingerprint and its parsing. */
export function hashOfItem(document: Buffer, item: ItemSpan): string {
  item.rawHash ??= rawHashOf(document.subarray(item.start, item.end));
  return item.rawHash;
}
