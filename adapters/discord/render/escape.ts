// Discord has one markdown with several sets of rules: for running text, line starts, titles, link labels and code.
import { findUrls } from "./urls.ts";

/** Breaks up markup where a backslash would be visible or have no effect. */
const ZERO_WIDTH_SPACE = "\u200B";

function escapeInline(text: string): string {
  return text
    .replace(/[\\*_~`|[\]<]|:(?=[\w+-]+:|\/\/)(?<!\d:)/g, "\\$&")
    .replace(/@(?=everyone|here)/g, `@${ZERO_WIDTH_SPACE}`);
}

/** URLs are not escaped, but wrapped in angle brackets, which suppress their previews. */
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

/**
 * Replaces the markdown delimiters that format only in pairs, if `text` has a pair. An underscore within a word formats
 * nothing.
 */
function replacePairedMarks(text: string, replace: (marks: string) => string): string {
  const hasPair = (mark: string): boolean => text.indexOf(mark) !== text.lastIndexOf(mark);
  return text.replace(/[*`]|~{2,}|\|{2,}|_{2,}|_(?!\w)/g, (marks) =>
    hasPair(marks.charAt(0)) ? replace(marks) : marks,
  );
}

/** Escapes as little as possible: some clients render markdown in an embed's title, and others show the backslashes. */
export function escapeTitle(title: string): string {
  const text = title
    .replace(/\\(?![a-z\d\s])/gi, "\\\\")
    .replace(/<(?=[@#/]|\w*:)|:(?=[a-z][\w+-]*:)|\](?=\()/g, `$&${ZERO_WIDTH_SPACE}`);
  return replacePairedMarks(text, (marks) => marks.replace(/./g, "\\$&"));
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
 * Inside a link's label Discord shows backslashes, ignores invisible characters, and does not render the link when the
 * label holds a URL or a mention. So markup characters are replaced with look-alikes.
 */
export function escapeLabel(label: string): string {
  const swap = (found: string): string => [...found].map((character) => LOOK_ALIKES[character] ?? character).join("");
  const text = oneLine(label).replace(/https?:\/\//gi, "");
  const plainBrackets = !/[[\]]/.test(text.replace(/\[[^[\]]*\](?!\()/g, ""));
  return replacePairedMarks(text, swap)
    .replace(/\\$|<(?=[@#/]|\w*:)|@(?=everyone|here)|:(?=\/\/)/g, swap)
    .replace(/[[\]]/g, (found) => (plainBrackets ? found : swap(found)));
}

export function inlineCode(text: string): string {
  const line = text.replace(/\s*\n\s*/g, " ");
  if (!line.trim()) return line;
  return line.includes("`") ? `\`\` ${line.replace(/`(?=`)/g, `\`${ZERO_WIDTH_SPACE}`)} \`\`` : `\`${line}\``;
}

export function codeBlock(text: string, language = ""): string {
  const code = text.replace(/`{3,}/g, (run) => [...run].join(ZERO_WIDTH_SPACE));
  return `\`\`\`${/^[\w+.-]{1,20}$/.test(language) ? language : ""}\n${code}\n\`\`\``;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}
