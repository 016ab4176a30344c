import { textAsHtml } from "../../text/plain-text.ts";
import { resolveLink } from "../../text/url/links.ts";
import { type RawEntry, rawHashOf, toEntry } from "./entry.ts";
import { chooseIcon } from "./fields/icon.ts";
import { plainTitle } from "./fields/title.ts";
import { MAX_DEPTH, MAX_ENTRIES, type ParseInput, type ParseResult, TOO_DEEP, TOO_MANY } from "./result.ts";

type JsonObject = Record<string, unknown>;

const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : value ? [value] : []);
const text = (value: unknown): string | undefined =>
  typeof value === "string" || typeof value === "number"
    ? String(value).replaceAll("\0", "").toWellFormed()
    : undefined;

/** Reads JSON Feed 1 and 1.1. Null when the text is some other JSON, or none. */
export function readJsonFeed(json: string, { url, knownHashes }: ParseInput): ParseResult | null {
  const repaired = repairJson(json);
  if (repaired === null) return TOO_DEEP;
  let feed: unknown;
  try {
    feed = JSON.parse(repaired);
  } catch {
    return json.includes("jsonfeed.org") ? { kind: "no-feed", found: "broken" } : null;
  }
  if (!isObject(feed)) return null;
  const items = list(feed.items).filter(isObject);
  const hasContent = items.some((item) => "content_html" in item || "content_text" in item);
  if (!hasContent && !text(feed.version)?.includes("jsonfeed.org")) return null;
  if (items.length > MAX_ENTRIES) return TOO_MANY;

  const site = resolveLink(text(feed.home_page_url), url);
  const entries = items.map((item) => {
    const rawHash = rawHashOf(JSON.stringify(item));
    return knownHashes.has(rawHash)
      ? { unchanged: true as const, rawHash }
      : toEntry(readItem(item, feed, url ?? site), rawHash);
  });
  const icon = chooseIcon([text(feed.icon), text(feed.favicon)], url ?? site);
  return { kind: "feed", feed: { title: plainTitle(text(feed.title)), site, icon, entries }, ttlMs: null };
}

/**
 * Repairs what templates get wrong in JSON: line breaks inside strings, trailing commas and junk after the end. Of a
 * truncated document, the complete items are kept. Null when the JSON is nested too deeply.
 */
function repairJson(json: string): string | null {
  const parts: string[] = [];
  let [depth, copied, inString, comma] = [0, 0, false, -1];
  let lastItem: { parts: number; copied: number; end: number } | undefined;
  const replace = (at: number, by: string): void => {
    parts.push(json.slice(copied, at), by);
    copied = at + 1;
  };
  for (let at = 0; at < json.length; at++) {
    const character = json.charAt(at);
    if (inString) {
      if (character === "\\") at++;
      else if (character === '"') inString = false;
      else if (character < " ") replace(at, character === "\n" ? "\\n" : " ");
    } else if (character === "}" || character === "]") {
      if (comma >= 0) replace(comma, "");
      comma = -1;
      if (--depth === 0) return parts.join("") + json.slice(copied, at + 1);
      if (depth === 2 && character === "}") lastItem = { parts: parts.length, copied, end: at + 1 };
    } else if (character > " ") {
      comma = character === "," ? at : -1;
      inString = character === '"';
      if ((character === "{" || character === "[") && ++depth > MAX_DEPTH) return null;
    }
  }
  return lastItem ? `${parts.slice(0, lastItem.parts).join("")}${json.slice(lastItem.copied, lastItem.end)}]}` : json;
}

function readItem(item: JsonObject, feed: JsonObject, base: string | null): RawEntry {
  const id = text(item.id);
  const authors = [item.authors, item.author, feed.authors, feed.author].map(list).find(({ length }) => length) ?? [];
  const asHtml = (value: unknown): string => textAsHtml(text(value) ?? "");
  return {
    id,
    title: text(item.title),
    links: [text(item.url), text(item.external_url), id?.startsWith("http") ? id : undefined],
    published: [text(item.date_published)],
    updated: [text(item.date_modified)],
    authors: authors.slice(0, 20).map((author) => text(isObject(author) ? author.name : author)),
    categories: list(item.tags).map(text),
    bodies: [asHtml(item.summary), text(item.content_html) || asHtml(item.content_text)],
    media: [
      { url: text(item.image), medium: "image" },
      { url: text(item.banner_image), medium: "image" },
      ...list(item.attachments)
        .filter(isObject)
        .map((file) => ({
          url: text(file.url),
          type: text(file.mime_type),
          duration: text(file.duration_in_seconds),
          alt: text(file.title),
          separate: "yes",
        })),
    ],
    attachments: () =>
      list(item.attachments)
        .filter(isObject)
        .map((file) => text(file.url)),
    comments: undefined,
    article: text(item.external_url),
    ratings: [item, ...list(item.attachments)].some((part) => isFlagged(part, 2)) ? ["adult"] : [],
    artwork: undefined,
    base,
    bodyBase: null,
  };
}

/** JSON Feed has no flag for sensitive content, so generators add one of their own, often inside an `_extension`. */
function isFlagged(part: unknown, depth: number): boolean {
  if (!isObject(part) || depth === 0) return false;
  return Object.keys(part).some((key) => {
    const value = part[key];
    if (/^_?(?:is_?)?(?:sensitive|nsfw|adult|over_?18|content_?warning|cw|spoiler(?:_text)?)$/i.test(key))
      return Boolean(value) && !/^(?:false|no|0)$/i.test(text(value) ?? "");
    return (/^_?rating$/.test(key) && value === "adult") || (key.startsWith("_") && isFlagged(value, depth - 1));
  });
}
