// The text of an entry as a post shows it: the start of its HTML, cleaned as its summary is, as blocks.
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { isBoilerplate } from "../sources/parse/fields/summary.ts";
import { MAX_BBCODE_TAGS, readBrackets } from "../sources/parse/present/brackets.ts";
import { withoutMoreLinks } from "../sources/parse/present/more-links.ts";
import { isUnseen } from "../sources/parse/present/summary.ts";
import { decodeEntities } from "../text/characters.ts";
import { hasMarkup } from "../text/plain-text.ts";
import type { Attributes } from "../text/walk-html.ts";
import { blocksOf } from "./blocks.ts";
import { type Excerpt, excerptOf, MAX_POST_LENGTH } from "./excerpt.ts";
import { sanitiseArticle } from "./sanitise.ts";
import { isEmoji } from "./spans.ts";
import { tidy } from "./tidy.ts";

/** How much of an entry's HTML is read. That fills a post even when nine tenths of it are markup. */
export const MAX_ENTRY_HTML = 40_000;
const MAX_TAGS_AND_LINES = 2500;

export interface EntryHtml {
  html: string;
  base: string | null;
  link: string | null;
  /** The title that is shown above the text. */
  title: string | null;
}

/** Keyed by a hash of the input, so that all channels share one conversion and none is ever stale. */
const cache = new LRUCache<string, Excerpt, EntryHtml>({
  max: 200,
  ignoreFetchAbort: true,
  fetchMethod: (_key, _stale, { context }) => convert(context),
});

/** As much of the text as one post can hold. It has no blocks when the entry has nothing but pictures. */
export function entryText({ html, base, link, title }: EntryHtml): Promise<Excerpt> {
  const context = { html: html.slice(0, MAX_ENTRY_HTML + 1), base, link, title };
  return cache.forceFetch(hash("sha256", JSON.stringify(context)), { context });
}

async function convert({ html, base, link, title }: EntryHtml): Promise<Excerpt> {
  const start = startOf(html);
  const { html: read, isCut: hasMoreCodes } = withBracketsRead(asHtml(start));
  const safe = await sanitiseArticle(withoutMoreLinks(read, link, title), base ?? link, isLeftOut);
  const blocks = tidy(blocksOf(safe), title);
  const isPartial = hasMoreCodes || start.length < html.length;
  // The last block of a part ends wherever the reading stopped.
  const excerpt = excerptOf(
    isPartial && blocks.length > 1 && blocks.at(-1)?.kind === "text" ? blocks.slice(0, -1) : blocks,
    MAX_POST_LENGTH,
  );
  return { blocks: excerpt.blocks, isCut: excerpt.isCut || isPartial };
}

/** Ends before a tag or a space, so that no cut leaves a part of a feed's key, which `redactCard` would not know. */
function startOf(html: string): string {
  let count = 0;
  for (const { index } of html.matchAll(/[<\n]/g)) if (++count > MAX_TAGS_AND_LINES) return html.slice(0, index);
  if (html.length <= MAX_ENTRY_HTML) return html;
  const end = Math.max(...["<", " ", "\n", "。"].map((mark) => html.lastIndexOf(mark, MAX_ENTRY_HTML)));
  return html.slice(0, end > 0 ? end : MAX_ENTRY_HTML);
}

/** Text without markup keeps its lines. Some feeds escape their HTML twice, so that it looks like such text. */
function asHtml(body: string): string {
  if (hasMarkup(body)) return body;
  const decoded = decodeEntities(body);
  if (/^\s*<[a-z!]|<a [^<>]{0,200}href=/i.test(decoded) && hasMarkup(decoded)) return decoded;
  return `<div>${body.trim().replaceAll("<", "&lt;").replace(/\r?\n/g, "<br>")}</div>`;
}

/** `readBrackets` drops what follows its `MAX_BBCODE_TAGS`. */
function withBracketsRead(body: string): { html: string; isCut: boolean } {
  const html = /[[{]/.test(body) ? readBrackets(body) : body;
  return { html, isCut: html !== body && body.split("[").length > MAX_BBCODE_TAGS };
}

/** A post shows pictures apart from its text. */
function isLeftOut(name: string, attributes: Attributes): boolean {
  return name === "img" ? !isEmoji(attributes.alt ?? "") : isBoilerplate(name, attributes) || isUnseen(attributes);
}
