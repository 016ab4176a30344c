import { decodeEntities, oneLine } from "../../../text/characters.ts";
import { truncate } from "../../../text/truncate.ts";

const MAX_LENGTH = 10_000;
const TAG =
  /<(\/?)(a|abbr|b|big|br|cite|code|del|div|em|font|h[1-6]|i|img|ins|kbd|mark|nobr|p|q|s|small|span|strike|strong|sub|sup|time|tt|u|var|wbr)(\s[^<>]*|\/)?>/gi;

/**
 * A title or name as plain text. Feeds do not reliably say whether one is HTML, so a tag counts as markup only when it
 * is closed or has attributes: `<b>New</b>` loses its tags, while `List<T>` and `The <q> element` keep theirs.
 */
export function plainTitle(raw: string | null | undefined): string | null {
  if (!raw) return null;
  if (raw.length <= MAX_LENGTH && !/[<&]/.test(raw)) return oneLine(raw.trim()) || null;
  const text = truncate(raw.trim(), MAX_LENGTH).replace(/^<!\[CDATA\[(.*)\]\]>$/s, "$1");
  const stripped = withoutMarkup(text);
  const decoded = decodeEntities(stripped);
  // In a title with real tags, escaped tags are part of the text and stay.
  const isHtml = stripped !== text;
  return oneLine(decodeEntities(isHtml ? decoded : withoutMarkup(decoded))) || null;
}

function withoutMarkup(text: string): string {
  if (!text.includes("<")) return text;
  const present = new Set(Array.from(text.matchAll(TAG), ([, closing, name]) => `${closing}${name}`.toLowerCase()));
  const isAboutTags = /> (?:tag|element)/.test(text);
  return text.replace(TAG, (tag, closing: string, rawName: string, attributes = "") => {
    const name = rawName.toLowerCase();
    const paired = present.has(closing ? name : `/${name}`);
    const isStandalone = /=|\/$/.test(attributes) || /^w?br$/.test(name);
    if (!paired && (isAboutTags || !isStandalone)) return tag;
    return /^(?:br|p|div|h\d)$/.test(name) ? " " : "";
  });
}
