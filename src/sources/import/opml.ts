import { decodeEntities, oneLine } from "../../text/characters.ts";
import { FOLDER_SEPARATOR, folderName } from "../../text/folder-name.ts";
import { plainTitle } from "../parse/fields/title.ts";
import type { Candidate } from "./candidates.ts";

/** A value ends at the quote before the next attribute or the end of the tag, because exports leave quotes unescaped. */
const ATTRIBUTE =
  /\s([\w:-]{1,40})\s*=\s*(?:(["'“”])(.{0,4000}?)(?:\2|”)(?=\s{0,99}(?:[\w:-]{1,40}\s*=\s*["'“”]|\/?>|<|$)|\s+\w{1,40}=\w)|([^\s"'>]+?)(?=\s|\/?>))/gs;

interface Outline {
  values: Map<string, string>;
  rawUrl: string | undefined;
  /** It stands for a feed, though it may lack the address. */
  isListed: boolean;
  isOpen: boolean;
  /** How many end tags come before the next outline. */
  endTags: number;
}

/** The feeds of an OPML file, at any depth, with the folders that they are in. */
export function readOutlines(text: string): Candidate[] {
  const [head = "", ...tags] = text
    .replace(/<!--.*?(?:-->|$)/gs, (comment) => (comment.endsWith("-->") ? "" : comment))
    .split(/<outline(?=[\s>])/i);
  const outlines = tags.map(parseOutline);
  // Feedkeep exports titles as plain text, in which what looks like markup is none.
  const titleOf = head.includes("<title>Feedkeep</title>") ? (title = "") => oneLine(title) || null : plainTitle;
  // Some files never close a feed's outline. Then there are no more end tags than folders.
  const closesFeeds =
    outlines.reduce((sum, { endTags }) => sum + endTags, 0) >
    outlines.filter(({ isOpen, rawUrl }) => isOpen && !rawUrl).length;

  const paths: string[] = [];
  return outlines.flatMap(({ values, rawUrl, isListed, isOpen, endTags }) => {
    const path = paths.at(-1) ?? "";
    const name = values.get("title") ?? values.get("text");
    if (isOpen && !rawUrl) paths.push(joinPath([path, name ?? ""]));
    else if (isOpen && closesFeeds) paths.push(path);
    paths.length = Math.max(0, paths.length - endTags);
    if (!isListed) return [];
    const folders = [path, ...readCategories(values.get("category") ?? "", path)].filter(Boolean);
    return [{ rawUrl, title: titleOf(name), folders }];
  });
}

function parseOutline(tag: string): Outline {
  const values = new Map<string, string>();
  let end = 0;
  for (const match of tag.slice(0, 20_000).matchAll(ATTRIBUTE)) {
    const [whole, name = "", , quoted, bare] = match;
    const value = decodeEntities(quoted ?? bare ?? "").trim();
    if (value) values.set(name.toLowerCase(), value);
    end = match.index + whole.length;
  }
  const isFeed = /^(?:rss|atom|feed)$/i.test(values.get("type") ?? "");
  const rawUrl = values.get("xmlurl") ?? values.get("feedurl") ?? (isFeed ? values.get("url") : undefined);
  const isFolder = !/\/>\s*(?:<|$)/.test(tag) || !(isFeed || values.has("htmlurl") || values.has("url"));
  return {
    values,
    rawUrl,
    isListed: Boolean(rawUrl) || !isFolder,
    isOpen: tag[tag.indexOf(">", end) - 1] !== "/",
    endTags: tag.match(/<\/outline\s*>/gi)?.length ?? 0,
  };
}

/** OPML separates categories by commas, and writes a nested one as `/Tech/Databases`. */
function readCategories(attribute: string, path: string): string[] {
  // One that repeats the enclosing folder may have a comma or slash in its name.
  if (attribute.replace(/^\//, "") === path.replaceAll(FOLDER_SEPARATOR, "/")) return [];
  return attribute
    .split(",", 100)
    .map((category) => category.trim())
    .map((category) => joinPath(category.startsWith("/") ? category.split("/") : [category]));
}

function joinPath(names: string[]): string {
  return folderName(names.map(oneLine).filter(Boolean).join(FOLDER_SEPARATOR));
}
