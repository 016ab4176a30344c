import { isAscii, isUtf8 } from "node:buffer";
import { countNonAscii, decodeAs, guessEncoding } from "./code-pages.ts";

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const UTF8_RUN_OR_STRAY = new RegExp(`((?:${UTF8_SEQUENCE.source}){1,500})|[\\x80-\\xff]`, "g");

/**
 * Decodes a feed, page or file. The bytes outweigh the Content-Type and the declared encoding, which are often wrong.
 */
export function decodeText(bytes: Uint8Array, contentType?: string | null): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), contentType ?? "").replace(
    /^\ufeff+/,
    "",
  );
}

/** Converts a document to UTF-8 without NULs. Most documents are that already, and are not copied. */
export function toUtf8(bytes: Uint8Array, contentType: string | null): Buffer {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const isClean = isUtf8(buffer) && isAsciiCompatible(buffer);
  return isClean ? buffer : Buffer.from(decodeText(buffer, contentType).replaceAll("\0", ""));
}

/** Whether a `<` byte is always that character, as in UTF-8 and legacy code pages but not UTF-16 or ISO-2022-JP. */
export function isAsciiCompatible(bytes: Buffer): boolean {
  return !bytes.includes(0) && !isJis(bytes);
}

/** ISO-2022-JP is ASCII, with escape sequences that shift to Japanese. */
function isJis(bytes: Buffer): boolean {
  return bytes.includes(0x1b) && (bytes.includes("\x1b$B") || bytes.includes("\x1b$@")) && isAscii(bytes);
}

function decode(bytes: Buffer, contentType: string): string {
  const wide = detectUtf16Or32(bytes);
  if (wide) return decodeAs(bytes, wide).toWellFormed();
  if (isJis(bytes)) return decodeAs(bytes, "iso-2022-jp");
  if (isUtf8(bytes)) return bytes.toString("utf8");

  const raw = bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "");
  const sample = nonAsciiSample(raw);
  if (isMostlyUtf8(sample) || isMostlyUtf8(raw.slice(0, 1_000_000))) return repairUtf8(raw);
  const head = raw.slice(0, 4096);
  const labels = [
    /charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1],
    /<\?xml[^>]{0,100}encoding\s*=\s*["']\s*([\w:.-]+)/i.exec(head)?.[1] ??
      /<meta[^>]{0,200}charset\s*=\s*["']?([\w:.-]+)/i.exec(head)?.[1],
  ].filter((name) => name !== undefined);
  return decodeAs(bytes.subarray(bytes.length - raw.length), guessEncoding(Buffer.from(sample, "latin1"), labels));
}

/** UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes of ASCII characters fall. */
function detectUtf16Or32(bytes: Buffer): string | null {
  const start = bytes.toString("hex", 0, 4);
  if (/^(?:fffe|3c00)0000/.test(start)) return "utf-32le";
  if (/^0000(?:feff|003c)/.test(start)) return "utf-32be";
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  const head = bytes.subarray(0, 200);
  if (!head.includes(0)) return null;
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const bias = (zeros(1) - zeros(0)) / head.length;
  return bias > 0.15 ? "utf-16le" : bias < -0.15 ? "utf-16be" : null;
}

/** Up to about 16 KB of the passages with non-ASCII bytes. Only those tell encodings apart. */
function nonAsciiSample(raw: string): string {
  let sample = "";
  for (const [passage] of raw.matchAll(/[ -~]?[\x80-\xff][^<>\n]{0,400}/g)) {
    sample += `${passage}\n`;
    if (sample.length > 16_000) break;
  }
  return sample;
}

/** Legacy text forms UTF-8 sequences only by chance: double-byte text for up to half its bytes, other text hardly ever. */
function isMostlyUtf8(raw: string): boolean {
  const [all, stray] = [countNonAscii(raw), countNonAscii(raw.replace(UTF8_SEQUENCE, ""))];
  const isAccentedLatin =
    /[a-z][\xc3-\xc5][\x80-\xbf]|[a-z]\xe2\x80[\x80-\xbf]/.test(raw) && !/[\x80-\xff]{7}/.test(raw);
  return stray <= all * (isAccentedLatin ? 0.6 : 0.2);
}

/** Decodes damaged UTF-8: stray bytes are read as windows-1252, and a character that was cut in half is dropped. */
function repairUtf8(raw: string): string {
  const windows = decodeAs(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252");
  return raw
    .replace(/[\xe0-\xef][\x80-\xbf](?=[<\].]|$)|[\xc2\xc3\xd0\xd1](?=[<\]]|\.\.|$)/g, "")
    .replace(UTF8_RUN_OR_STRAY, (stray, run?: string) =>
      run ? Buffer.from(run, "latin1").toString("utf8") : windows.charAt(stray.charCodeAt(0)),
    );
}
