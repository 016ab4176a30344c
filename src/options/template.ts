// The placeholders of the options `text` and `template`. src/posts/template/ fills them in.
import { truncate } from "../text/truncate.ts";

export const PLACEHOLDER = /\{+([^{}]*)\}+/g;

const LINE_PLACEHOLDERS = ["title", "link", "author", "feed", "summary"] as const;
const TEMPLATE_PLACEHOLDERS = [...LINE_PLACEHOLDERS, "text", "date", "categories"] as const;
const MAX_IN_LINE = 6;
const MAX_IN_TEMPLATE = 20;

export type Placeholder = (typeof TEMPLATE_PLACEHOLDERS)[number];

/** The placeholder whose name stands between the braces. */
export function placeholderNamed(name: string): Placeholder | undefined {
  return TEMPLATE_PLACEHOLDERS.find((known) => known === name.trim().toLowerCase());
}

export function placeholdersIn(template: string): Placeholder[] {
  return [...template.matchAll(PLACEHOLDER)].flatMap(([, name = ""]) => placeholderNamed(name) ?? []);
}

/** Whether a follow's posts show more of an entry's text than its summary. */
export function showsWholeText({ style, template = "" }: { style?: string; template?: string }): boolean {
  return style === "full" || placeholdersIn(template).includes("text");
}

/** What is wrong with a value of the option `text`, as a sentence. */
export function validateLine(line: string): string | null {
  const mentions = /<[@!]|(?<!\S)@(?:everyone|here|channel)\b/.test(line);
  return (
    validatePlaceholders(line, LINE_PLACEHOLDERS, MAX_IN_LINE) ??
    (mentions ? "A mention in it would ping nobody. Use the option “mention” for that." : null)
  );
}

/** What is wrong with a value of the option `template`, as a sentence. */
export function validateTemplate(template: string): string | null {
  const repeatsText = placeholdersIn(template).filter((name) => name === "text").length > 1;
  return (
    validatePlaceholders(template, TEMPLATE_PLACEHOLDERS, MAX_IN_TEMPLATE) ??
    (repeatsText ? "It takes {text} only once, since that can fill a message." : null)
  );
}

function validatePlaceholders(text: string, allowed: readonly Placeholder[], max: number): string | null {
  const used = [...text.matchAll(PLACEHOLDER)];
  const unknown = used.find(([, name = ""]) => !allowed.some((known) => known === placeholderNamed(name)));
  const list = allowed.map((name) => `{${name}}`).join(", ");
  if (unknown) return `There is no placeholder ${truncate(unknown[0], 40)}. There are ${list}.`;
  if (used.length > max) return `It takes at most ${max} placeholders.`;
  return /[{}]/.test(text.replace(PLACEHOLDER, "")) ? "A placeholder needs a brace on each side." : null;
}
