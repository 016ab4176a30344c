// Files that people take for a list of feeds, and what to tell them.
import { hasFeedHeading } from "./table.ts";

export const LISTS_ARTICLES =
  "That file lists bookmarks or saved articles, not feeds, so nothing was followed. Export OPML from your feed reader, or list the sites' addresses.";

/** Columns that only read-later services write: Pocket, Instapaper, Raindrop, Readwise and wallabag. */
const ARTICLE_HEADING =
  /^(?:time.added|selection|excerpt|highlights|reading.progress|saved.(?:at|date)|word.count|mime.type)$/i;
const BOOKMARKS = /<!doctype netscape-bookmark|<title>\s*(?:pocket|instapaper)\W+export/i;
const SAVED_JSON = /"(?:saves|savedAt|saved_at|time_added|is_archived|toread)"\s*:/;
const SAVED_MARKDOWN = /^# Read later\s+## [\s\S]*\bsaved \d{4}-/;

/** Why a workbook or an archive cannot be imported. Null for any other file. */
export function binaryRefusal(bytes: Uint8Array): string | null {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const magic = file.toString("hex", 0, 4);
  const isZip = /^504b0[35]/.test(magic);
  const isWorkbook = isZip && ["xl/workbook", "opendocument.spreadsheet"].some((part) => file.includes(part));
  if (isWorkbook || magic === "d0cf11e0") {
    return "That file is a spreadsheet's workbook, which I cannot read. Save the sheet as CSV, and import that.";
  }
  const isArchive = isZip || /^(?:1f8b|377abcaf)/.test(magic);
  return isArchive ? "That file is a zip or another archive. Unpack it, and import the OPML or CSV file in it." : null;
}

/** Whether a text is an export of bookmarks or saved articles as HTML, JSON or Markdown. */
export function isArticleExport(text: string): boolean {
  const head = text.slice(0, 20_000).trimStart();
  return BOOKMARKS.test(head) || SAVED_MARKDOWN.test(head) || (/^[[{]/.test(head) && SAVED_JSON.test(head));
}

export function isArticleHeader(header: string[]): boolean {
  return header.some((heading) => ARTICLE_HEADING.test(heading)) && !hasFeedHeading(header);
}
