// Discord has one markdown with four sets of rules: for running text, line starts, link labels and code.
import { findUrls } from "./urls.ts";

/** A zero-width space, for where a backslash would show or would not help. */
const BREAK = "\u200B";

/** For an embed's title, where nothing becomes a link. */
export function escapeInline(text: string): string {
  return text.replace(/[\\*_~`|[\]<]|:(?=[\w+-]+:|\/\/)(?<!\d:)/g, "\\$&").replace(/@(?=everyone|here)/g, `@${BREAK}`);
}

/** Addresses stay whole, in the angle brackets that keep them from being previewed. */
export function escapeText(text: string): string {
  let escaped = "";
  let end = 0;
  for (const { url, index } of findUrls(text)) {
    escaped += `${escapeInline(text.slice(end, index))}<${url.replace(/@(?=everyone|here)/g, "%40")}>`;
    end = index + url.length;
  }
  return escaped + escapeInline(text.slice(end));
}

/** Keeps lines from becoming headings, quotes, lists or small print. */
export function escapeLineStarts(markdown: string): string {
  return markdown.replace(/^([^\S\n]*)([>#+-])/gm, "$1\\$2").replace(/^([^\S\n]*\d+)\.(?=\s|$)/gm, "$1\\.");
}

const LOOK_ALIKES: Record<string, string> = {
  "*": "∗",
  _: "＿",
  "~": "∼",
  "|": "∣",
  "`": "ˋ",
  "\\": "∖",
  "[": "［",
  "]": "］",
  "<": "‹",
  "@": "＠",
  ":": "∶",
};

/**
 * Inside a link's label Discord shows backslashes, ignores invisible characters, and gives up on the link when the
 * label holds an address or a mention. So whatever would act as markup there gives way to a character like it.
 */
export function escapeLabel(label: string): string {
  const swap = (found: string): string => [...found].map((character) => LOOK_ALIKES[character] ?? character).join("");
  const text = oneLine(label).replace(/https?:\/\//gi, "");
  const hasPair = (character: string): boolean => text.indexOf(character) !== text.lastIndexOf(character);
  const plainBrackets = !/[[\]]/.test(text.replace(/\[[^[\]]*\](?!\()/g, ""));
  return text
    .replace(/\*|~{2,}|\|{2,}|\\$|<(?=[@#/]|\w*:)|@(?=everyone|here)|:(?=\/\/)/g, swap)
    .replace(/_{2,}|_(?!\w)|`/g, (found) => (hasPair(found.charAt(0)) ? swap(found) : found))
    .replace(/[[\]]/g, (found) => (plainBrackets ? found : swap(found)));
}

export function inlineCode(text: string): string {
  const line = text.replace(/\s*\n\s*/g, " ");
  if (!line.trim()) return line;
  return line.includes("`") ? `\`\` ${line.replace(/`(?=`)/g, `\`${BREAK}`)} \`\`` : `\`${line}\``;
}

export function codeBlock(text: string, language = ""): string {
  const code = text.replace(/`{3,}/g, (run) => [...run].join(BREAK));
  return `\`\`\`${/^[\w+.-]{1,20}$/.test(language) ? language : ""}\n${code}\n\`\`\``;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}
