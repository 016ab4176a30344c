import { decodeAs } from "./code-pages.ts";
import { walkHtml } from "./walk-html.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e\ufeff\ufffe\uffff]/g;
/** Most lines are printable ASCII with single spaces, and one test for that is quicker than cleaning them. */
const NOT_PLAIN_LINE = /[^ -~]| {2}/;
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const BRACKETS: Record<string, string> = { l: "<", g: ">" };
const ENTITY = /&#?\w{1,32};/y;
const entityCache = new Map<string, string>();

/** Removes control characters and direction overrides, and replaces lone surrogates. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, replaceControl).toWellFormed();
}

/** A C1 control character (U+0080 to U+009F) is nearly always windows-1252 punctuation misread as Latin-1. */
function replaceControl(control: string): string {
  if (control < "\x80" || control > "\x9f") return "";
  return decodeAs(Buffer.from(control, "latin1"), "windows-1252").replace("\ufffd", "");
}

/** Like `printable`, with each run of white space collapsed to one space. */
export function oneLine(text: string): string {
  if (!NOT_PLAIN_LINE.test(text)) return text.trim();
  return printable(text)
    .replace(/\s{2,}|[^\S ]/g, " ")
    .trim();
}

export function escapeMarkup(text: string): string {
  if (!/[&<>"]/.test(text)) return text;
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? character);
}

/** Decodes one layer of character references, HTML's included. The semicolon is required, so `?a=1&copy=2` stays. */
export function decodeEntities(text: string): string {
  let at = text.indexOf("&");
  if (at < 0) return text;
  // Whole articles pass through here, and this loop takes a third of the time that `replace` does.
  let [output, copied, hasLoneSurrogates] = ["", 0, false];
  const parts: string[] = [];
  for (; at >= 0; at = text.indexOf("&", at + 1)) {
    const isBracket = text.charCodeAt(at + 3) === 0x3b && text.charCodeAt(at + 2) === 0x74;
    let character = isBracket ? BRACKETS[text.charAt(at + 1)] : undefined;
    let end = at + 4;
    if (!character) {
      ENTITY.lastIndex = at;
      if (!ENTITY.test(text)) continue;
      end = ENTITY.lastIndex;
      character = decodeEntity(text.slice(at, end));
      hasLoneSurrogates ||= !character.isWellFormed();
    }
    if (parts.push(text.slice(copied, at), character) > 4000) output += parts.splice(0).join("");
    copied = end;
  }
  parts.push(text.slice(copied));
  output += parts.join("");
  return hasLoneSurrogates ? output.toWellFormed() : output;
}

function decodeEntity(entity: string): string {
  const cached = entityCache.get(entity);
  if (cached !== undefined) return cached;
  const parts: string[] = [];
  walkHtml(entity, { text: (part) => void parts.push(part) });
  let text = parts.join("");
  // HTML would read the start of `&notes;` as `&not`.
  if (text.length > 1 && text.endsWith(";")) return entity;
  // Some generators write an emoji as two references, one for each surrogate.
  const code = Number(entity.slice(2, -1).replace(/^x/i, "0x"));
  if (entity[1] === "#" && code >= 0xd800 && code <= 0xdfff) text = String.fromCharCode(code);
  // The key is copied because a slice would keep its whole document in memory.
  if (entityCache.size < 2000) entityCache.set(Buffer.from(entity).toString(), text);
  return text;
}
