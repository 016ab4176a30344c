import { decodeAs } from "./code-pages.ts";
import { walkHtml } from "./walk-html.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e\ufeff\ufffe\uffff]/g;
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const BRACKETS: Record<string, string> = { l: "<", g: ">" };
const REFERENCE = /&#?\w{1,32};/y;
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

/** Decodes one layer of character references, HTML's included. The semicolon is required, so `?a=1&copy=2` stays. */
export function decodeEntities(text: string): string {
  let at = text.indexOf("&");
  if (at < 0) return text;
  // Whole articles pass through here, and this loop takes a third of the time that `replace` does.
  let [done, copied, hasHalves] = ["", 0, false];
  const parts: string[] = [];
  for (; at >= 0; at = text.indexOf("&", at + 1)) {
    const isBracket = text.charCodeAt(at + 3) === 0x3b && text.charCodeAt(at + 2) === 0x74;
    let character = isBracket ? BRACKETS[text.charAt(at + 1)] : undefined;
    let end = at + 4;
    if (!character) {
      REFERENCE.lastIndex = at;
      if (!REFERENCE.test(text)) continue;
      end = REFERENCE.lastIndex;
      character = decodeEntity(text.slice(at, end));
      hasHalves ||= !character.isWellFormed();
    }
    if (parts.push(text.slice(copied, at), character) > 4000) done += parts.splice(0).join("");
    copied = end;
  }
  parts.push(text.slice(copied));
  done += parts.join("");
  return hasHalves ? done.toWellFormed() : done;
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
