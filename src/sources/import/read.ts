import { decodeText } from "../../text/decode.ts";
import { pluralize } from "../../text/plural.ts";
import { type Candidate, type Subscriptions, validate } from "./candidates.ts";
import { parseCsv } from "./csv.ts";
import { hasMarkdownTable, isSlackFeedList, readList, readSlackFeedList } from "./list.ts";
import { readOutlines } from "./opml.ts";
import { findHeader, readTable } from "./table.ts";
import { binaryRefusal, isArticleExport, isArticleHeader, LISTS_ARTICLES } from "./wrong-files.ts";

const OPML = /<(?:opml|outline)[\s>]/i;
const COLOUR_CODE = /(?!\s)\p{Cc}\[[\d;]{1,20}m/gu;
const MAX_STRAY_NULS = 3;
const NO_LIST =
  "That file is neither OPML nor a list of addresses. Export OPML from your feed reader, or put one address on each line.";

/** Reads the feeds of an imported file: OPML, CSV or a list. The content decides which, never the file's name. */
export function readImport(
  bytes: Uint8Array,
  maxEntries = Number.POSITIVE_INFINITY,
  { withFolders = false } = {},
): Subscriptions | { error: string } {
  const refusal = binaryRefusal(bytes);
  if (refusal) return { error: refusal };
  const decoded = decodeText(bytes);
  // A stray NUL or a terminal's colour codes come with pasted text. Many NULs mean a binary file.
  if (decoded.split("\0", MAX_STRAY_NULS + 2).length > MAX_STRAY_NULS + 1 && !OPML.test(decoded))
    return { error: NO_LIST };
  const text = decoded.replaceAll("\0", "").replace(COLOUR_CODE, "");
  if (!text.trim()) return { error: "That file is empty. Export OPML from your feed reader again." };
  const isOpml = OPML.test(text);
  if (!isOpml) {
    if (isArticleExport(text)) return { error: LISTS_ARTICLES };
    if (/<(?:rss|feed|rdf:RDF)[\s>]/.test(text)) {
      return { error: "That file is a feed, not a list of feeds. Follow its address instead." };
    }
    if (/<(?:html|!doctype|\?xml)|^\s*[{[]\s*["{]/i.test(text)) return { error: NO_LIST };
  }
  // Count the entries before parsing them: parsing a huge list would block the event loop for seconds.
  const entryPatterns = isOpml ? [/<outline\s/gi] : [/\S.*/g, /:\/\//g];
  if (entryPatterns.some((pattern) => (text.match(pattern)?.length ?? 0) > maxEntries)) {
    return {
      error: `That file has more than ${pluralize(maxEntries, "entry", "entries")}. Split it, and import each part.`,
    };
  }
  const candidates = isOpml ? readOutlines(text) : readText(text);
  if ("error" in candidates) return candidates;
  const subscriptions = validate(candidates, withFolders);
  return isOpml || subscriptions.feeds.length > 0 ? subscriptions : { error: NO_LIST };
}

function readText(text: string): Candidate[] | { error: string } {
  if (isSlackFeedList(text)) return readSlackFeedList(text);
  const rows = hasMarkdownTable(text) ? null : parseCsv(text);
  if (!rows) return readList(text);
  const headerAt = findHeader(rows);
  return isArticleHeader(rows[headerAt] ?? []) ? { error: LISTS_ARTICLES } : readTable(rows, headerAt);
}
