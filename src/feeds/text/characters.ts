import { decodeAs } from "../code-pages.ts";
import { walkHtml } from "./walk-html.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e\ufeff\ufffe\uffff]/g;
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const decoded = new Map<string, string>();

/** Without control characters, direction overrides and halves of surrogate pairs. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, windowsPunctuation).toWellFormed();
}

/** The second block of control codes is Windows punctuation that was once read as Latin-1. */
function windowsPunctuation(control: string): string {
  if (control < "\x80" || control > "\x9f") return "";
  return decodeAs(Buffer.from(control, "latin1"), "windows-1252").replace("\ufffd", "");
}

/** Printable text with single spaces. */
export function oneLine(text: string): string {
  return printable(text)
    .replace(/\s{2,}|[^\S ]/g, " ")
    .trim();
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? character);
}

/** Decodes one layer of HTML's character references. The semicolon is required, so `?a=1&copy=2` stays. */
export function decodeEntities(text: string): string {
  return text.includes("&") ? text.replace(/&#?\w{1,32};/g, decodeEntity) : text;
}

/** The same for XML, where whole articles are escaped and the commonest references are worth replacing in bulk. */
export function decodeXml(text: string): string {
  if (!text.includes("&")) return text;
  return decodeEntities(text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"'));
}

function decodeEntity(entity: string): string {
  const known = decoded.get(entity);
  if (known !== undefined) return known;
  const parts: string[] = [];
  walkHtml(entity, { text: (part) => void parts.push(part) });
  let text = parts.join("");
  // HTML would read the start of `&notes;` as `&not`.
  if (text.length > 1 && text.endsWith(";")) return entity;
  // Some generators write an emoji as two references, one for each half.
  const code = Number(entity.slice(2, -1).replace(/^x/i, "0x"));
  if (entity[1] === "#" && code >= 0xd800 && code <= 0xdfff) text = String.fromCharCode(code);
  // The key is copied because a slice would keep its whole document in memory.
  if (decoded.size < 2000) decoded.set(Buffer.from(entity).toString(), text);
  return text;
}
