// Slack hands a typed emoji over as its name in iamcal/emoji-data, such as `:rocket:` or `:+1::skin-tone-4:`.
import { createRequire } from "node:module";

/** A URL, in which colons name nothing, or a run of names. No name opens at `(?:` in a pattern, or after a backslash. */
const NAMES = /\bhttps?:\/\/\S+|(?<!\(\?[a-zU-]{0,5}|\\)(?::[\w+-]{1,80}:)+/g;
const NAME = /:([\w+-]+):(?::skin-tone-([2-6])(?:-([2-6]))?:)?/g;
const IN_WORD = /[a-z\d]/i;
/** The modifier of `skin-tone-2`, the lightest, less 2. */
const TONE_BASE = 0x1f3f9;

let hexcodes: Map<string, string> | undefined;

/** Replaces the names of standard emoji with the emoji. Custom emoji, and colons that mean something else, stay. */
export function emojify(text: string): string {
  return text.replace(NAMES, (run, at: number) => {
    if (!run.startsWith(":")) return run;
    const [before, after] = [text.charAt(at - 1), text.slice(at + run.length, at + run.length + 2)];
    const touches = [before, after.charAt(0)].filter((character) => IN_WORD.test(character)).length;
    // Such as `key:link:value`, `std::thread::spawn`, and `a:b:` or `1:100:`.
    if (touches === 2 || /^:\w/.test(after) || (touches === 1 && /^:(\w\w?|\d+):$/.test(run))) return run;
    return run.replace(NAME, (whole, name: string, tone?: string, secondTone?: string) => {
      const emoji = emojiNamed(name);
      return emoji ? (tone ? withTones(emoji, [tone, secondTone ?? tone]) : emoji) : whole;
    });
  });
}

function emojiNamed(name: string): string | undefined {
  hexcodes ??= loadHexcodes();
  const points = hexcodes.get(name)?.split("-");
  const emoji = points && String.fromCodePoint(...points.map((point) => Number.parseInt(point, 16)));
  // A character such as ❤ is drawn as an emoji only with the variation selector, which the data leaves out.
  return emoji && /^\P{Emoji_Presentation}$/u.test(emoji) ? `${emoji}\uFE0F` : emoji;
}

/** Tints each person in the emoji. A handshake between two people takes no tone. */
function withTones(emoji: string, tones: string[]): string {
  let person = 0;
  return emoji.replace(/(?!(?<=\u200D)🤝)(\p{Emoji_Modifier_Base})\uFE0F?/gu, (_, base: string) => {
    return base + String.fromCodePoint(TONE_BASE + Number(tones[Math.min(person++, 1)]));
  });
}

/** Loaded at the first name, so that a process that meets none is spared the memory. */
function loadHexcodes(): Map<string, string> {
  const require = createRequire(import.meta.url);
  const names: Record<string, string | string[]> = require("emojibase-data/en/shortcodes/iamcal.json");
  return new Map(
    Object.entries(names).flatMap(([hexcode, aliases]) => [aliases].flat().map((name) => [name, hexcode])),
  );
}
