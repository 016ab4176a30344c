import { escapeLabel, escapeText, oneLine } from "./escape.ts";
import { markdownUrl } from "./urls.ts";

/** A run of emoji, with keycaps, flags and joined sequences. It includes ™ and ©, which Discord also draws as emoji. */
const EMOJI =
  /((?:[#*\d]\uFE0F?\u20E3|[\p{Extended_Pictographic}\p{RI}\p{Emoji_Modifier}](?:\uFE0E|\uFE0F|\u200D|[\u{E0020}-\u{E007F}])*)+)/u;
/** The colon that opens a name such as `:rocket:`, but not one in a time of day. */
const OPENING_COLON = /(?<!\d):(?=[\w+-]+:)/g;

/**
 * A masked link. Outside an embed, Discord shows the raw `[label](url)` when the label holds an emoji. So unless
 * `wholeLabel` is set, the longest stretch without one is the label, and the rest stands around it. Linking every
 * stretch would repeat the URL, and exceed `renderedLength`.
 */
export function renderLink(text: string, target: string, wholeLabel: boolean): string {
  const url = markdownUrl(target);
  if (!url) return escapeText(text);
  if (text === target) return `<${url}>`;
  const masked = (words: string): string => {
    const label = wholeLabel ? escapeLabel(words) : escapeLabel(words).replace(OPENING_COLON, "∶");
    return label ? `[${label}](<${url}>)` : `<${url}>`;
  };
  if (wholeLabel || !EMOJI.test(text)) return masked(text);

  const line = oneLine(text);
  const { start, words } = longestStretch(line);
  if (!words) return `${escapeText(line)} ${masked("link")}`;
  return escapeText(line.slice(0, start)) + masked(words) + escapeText(line.slice(start + words.length));
}

/** The longest text between emoji that has a letter or a digit. `words` is empty if there is none. */
function longestStretch(line: string): { start: number; words: string } {
  let longest = { start: 0, words: "" };
  let offset = 0;
  for (const [index, part] of line.split(EMOJI).entries()) {
    const words = part.trim();
    if (index % 2 === 0 && words.length > longest.words.length && /[\p{L}\p{N}]/u.test(words))
      longest = { start: offset + part.indexOf(words), words };
    offset += part.length;
  }
  return longest;
}
