import { decodeEntities, oneLine } from "../../../text/characters.ts";

const ANCHOR = /<a\s([^<>]{1,3000})>((?:[^<]|<(?!\/?a[\s>])){0,600})<\/a>/gi;
const HREF = /\bhref\s?=\s?["']?([^"'\s]+)/i;

export interface Anchor {
  href: string;
  text: string;
  start: number;
  end: number;
}

/** The links of a short piece of HTML, with their places in it. */
export function anchorsIn(html: string): Anchor[] {
  return Array.from(html.matchAll(ANCHOR), ({ 0: whole, 1: attributes = "", 2: content = "", index }) => ({
    href: decodeEntities(HREF.exec(attributes)?.[1] ?? ""),
    text: oneLine(decodeEntities(content.replace(/<[^<>]*>/g, ""))),
    start: index,
    end: index + whole.length,
  }));
}
