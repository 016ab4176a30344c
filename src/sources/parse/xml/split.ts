import { MAX_ENTRIES } from "../result.ts";
import { searchIn, skipSection } from "./search.ts";

export interface Root {
  format: "rss" | "atom";
  /** Such as `atom:`, when the document puts one on every element. */
  prefix: string;
  /** The root's start tag, and where the content after it begins. */
  tag: string;
  end: number;
}

interface Parts {
  /** The XML outside the items, which describes the feed itself. */
  channel: string;
  items: [start: number, end: number][];
  /** The root element is never closed. */
  truncated: boolean;
}

/** Finds the root element behind any declaration, comment or server warning. Null when this is no XML feed. */
export function findRoot(text: string): Root | null {
  const head = text.slice(0, 200_000);
  const search = searchIn(head);
  const pattern = /<!--|<\?xml\s|<(?:!doctype\s+)?html[\s>]|<(\w{1,20}:)?(rss|feed|rdf|channel)(?:\s[^<>]*)?>/gi;
  let inHtmlPage = false;
  for (let match = pattern.exec(head); match; match = pattern.exec(head)) {
    const [tag, prefix = "", name] = match;
    if (tag === "<!--") pattern.lastIndex = skipSection(head, match.index, search);
    else if (name === "channel" && !head.includes("<item")) return null;
    else if (!name) inHtmlPage = tag[1] !== "?";
    else if (
      (inHtmlPage && !isOnlyWrapper(head, match.index)) ||
      (/rdf/i.test(name) && !/<(?:\w{1,20}:)?channel[\s>]/.test(head))
    )
      return null;
    else if (/feed/i.test(name))
      return { format: "atom", prefix: entryPrefix(head, prefix), tag, end: pattern.lastIndex };
    else
      return { format: "rss", prefix: /<(\w{1,20}:)?channel[\s>]/.exec(head)?.[1] ?? "", tag, end: pattern.lastIndex };
  }
  return null;
}

/**
 * Whether the HTML before a root element shows nothing but a server's warnings. A page that quotes a feed has words
 * before it, or has it in a script or a text area.
 */
function isOnlyWrapper(head: string, rootAt: number): boolean {
  if (!/<(?:\w{1,20}:)?(?:item|entry|title)[\s>]/.test(head.slice(rootAt))) return false;
  const body = head
    .slice(0, rootAt)
    .replace(/<(script|style|title)\b.*?(?:<\/\1>|($))|<!--.*?(?:-->|$)/gis, (_, _name, unclosed?: string) =>
      unclosed === undefined ? "" : "unclosed",
    );
  if (/<(?:textarea|code|xmp|template)\b/i.test(body)) return false;
  return /^\s*(?:$|(?:Warning|Notice|Deprecated):)/.test(body.replace(/<[^<>]*>|^\xef\xbb\xbf/g, ""));
}

/** Entries that were written apart from their feed can have a prefix that it lacks, or lack the one that it has. */
function entryPrefix(head: string, rootPrefix: string): string {
  if (head.includes(`<${rootPrefix}entry`)) return rootPrefix;
  const [found, prefix] = /<(?:(\w{1,20}):)?entry[\s>]/.exec(head) ?? [];
  if (!found || !prefix) return found ? "" : rootPrefix;
  return new RegExp(`xmlns:${prefix}=["']http://www\\.w3\\.org/2005/Atom`).test(head) ? `${prefix}:` : rootPrefix;
}

/**
 * Splits a document into items without parsing them, so that a broken item spoils no other. Null above `MAX_ENTRIES`.
 */
export function split(text: string, root: Root): Parts | null {
  const name = root.prefix + (root.format === "atom" ? "entry" : "item");
  const spans = findSpans(text, name, root.end);
  if (!spans) return null;
  const rootEnd = /<\/(?:\w{1,20}:)?(?:channel|rss|feed|rdf)\s*>/gi;
  rootEnd.lastIndex = spans.at(-1)?.end ?? spans.at(-1)?.start ?? root.end;
  const lastEnd = rootEnd.exec(text)?.index;

  const items: Parts["items"] = [];
  let [channel, at] = ["", root.end];
  for (const [index, span] of spans.entries()) {
    // An item nested in a closed item is part of that item. An unclosed item ends where the next begins.
    if (span.start < at) continue;
    const end = span.end ?? spans[index + 1]?.start ?? lastEnd;
    channel += text.slice(at, span.start);
    if (end !== undefined) items.push([span.start, end]);
    at = end ?? text.length;
  }
  return {
    channel: channel + text.slice(at, lastEnd),
    items,
    truncated: lastEnd === undefined && !root.tag.endsWith("/>"),
  };
}

interface Span {
  start: number;
  end?: number;
}

function findSpans(text: string, name: string, from: number): Span[] | null {
  const search = searchIn(text);
  const pattern = new RegExp(`<(?:!--|!\\[CDATA\\[|(/?)${name}(?:\\s[^<>]*)?>)`, "gi");
  pattern.lastIndex = from;
  const spans: Span[] = [];
  const open: Span[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [tag, closing] = match;
    if (closing === undefined) {
      const end = skipSection(text, match.index, search);
      // An unclosed comment or CDATA section would end at a later item's terminator and hide the items between, so it
      // is not skipped.
      const next = search(tag === "<!--" ? tag : "[CDATA[", pattern.lastIndex);
      const isUnclosed = next < end && open.length > 0 && search(`</${name}>`, pattern.lastIndex) < next;
      if (!isUnclosed) pattern.lastIndex = end;
    } else if (closing) {
      const span = open.pop();
      if (span) span.end = pattern.lastIndex;
    } else if (!tag.endsWith("/>")) {
      const span = { start: match.index };
      open.push(span);
      if (spans.push(span) > MAX_ENTRIES) return null;
    }
  }
  return spans;
}
