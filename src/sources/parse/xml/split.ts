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

export interface Parts {
  /** All that stands outside the items. */
  channel: string;
  items: [start: number, end: number][];
  /** The document stops before its end. */
  cutOff: boolean;
}

/** Finds the root element behind any declaration, comment or server warning. Null when this is no XML feed. */
export function findRoot(text: string): Root | null {
  const head = text.slice(0, 200_000);
  const search = searchIn(head);
  const marks = /<!--|<\?xml\s|<(?:!doctype\s+)?html[\s>]|<(\w{1,20}:)?(rss|feed|rdf|channel)(?:\s[^<>]*)?>/gi;
  let inPage = false;
  for (let mark = marks.exec(head); mark; mark = marks.exec(head)) {
    const [tag, prefix = "", name] = mark;
    if (tag === "<!--") marks.lastIndex = skipSection(head, mark.index, search);
    else if (name === "channel" && !head.includes("<item")) return null;
    else if (!name) inPage = tag[1] !== "?";
    else if (inPage || (/rdf/i.test(name) && !/<(?:\w{1,20}:)?channel[\s>]/.test(head))) return null;
    else if (/feed/i.test(name))
      return { format: "atom", prefix: entryPrefix(head, prefix), tag, end: marks.lastIndex };
    else return { format: "rss", prefix: /<(\w{1,20}:)?channel[\s>]/.exec(head)?.[1] ?? "", tag, end: marks.lastIndex };
  }
  return null;
}

/** Entries that were written apart from their feed can have a prefix that it lacks, or lack the one that it has. */
function entryPrefix(head: string, ofRoot: string): string {
  if (head.includes(`<${ofRoot}entry`)) return ofRoot;
  const [found, prefix] = /<(?:(\w{1,20}):)?entry[\s>]/.exec(head) ?? [];
  if (!found || !prefix) return found ? "" : ofRoot;
  return new RegExp(`xmlns:${prefix}=["']http://www\\.w3\\.org/2005/Atom`).test(head) ? `${prefix}:` : ofRoot;
}

/** Cuts a document into its items without reading them, so that each stands or falls alone. Null for too many. */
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
    // An item inside a whole item is part of it. One that is never closed ends where the next begins.
    if (span.start < at) continue;
    const end = span.end ?? spans[index + 1]?.start ?? lastEnd;
    channel += text.slice(at, span.start);
    if (end !== undefined) items.push([span.start, end]);
    at = end ?? text.length;
  }
  return {
    channel: channel + text.slice(at, lastEnd),
    items,
    cutOff: lastEnd === undefined && !root.tag.endsWith("/>"),
  };
}

interface Span {
  start: number;
  end?: number;
}

function findSpans(text: string, name: string, from: number): Span[] | null {
  const search = searchIn(text);
  const marks = new RegExp(`<(?:!--|!\\[CDATA\\[|(/?)${name}(?:\\s[^<>]*)?>)`, "gi");
  marks.lastIndex = from;
  const spans: Span[] = [];
  const open: Span[] = [];
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const [tag, closing] = mark;
    if (closing === undefined) {
      const end = skipSection(text, mark.index, search);
      // A section that lacks its end would borrow that of a later item's section, and swallow what lies between.
      const next = search(tag === "<!--" ? tag : "[CDATA[", marks.lastIndex);
      const borrows = next < end && open.length > 0 && search(`</${name}>`, marks.lastIndex) < next;
      if (!borrows) marks.lastIndex = end;
    } else if (closing) {
      const span = open.pop();
      if (span) span.end = marks.lastIndex;
    } else if (!tag.endsWith("/>")) {
      const span = { start: mark.index };
      open.push(span);
      if (spans.push(span) > MAX_ENTRIES) return null;
    }
  }
  return spans;
}
