import type { Card, Span } from "../../chat/message.ts";
import { MAX_URL } from "../../chat/size.ts";
import { truncate } from "../../text/truncate.ts";
import { headline } from "./headline.ts";

const MAX_PLACEHOLDERS = 6;
const PLACEHOLDER = /\{+([^{}]*)\}+/g;

const VALUES = new Map<string, (card: Card) => Span>([
  ["title", (card) => headline(card, 200)],
  ["link", ({ url }) => (url && url.length <= MAX_URL ? { kind: "url", url } : "")],
  ["author", ({ author }) => truncate(author ?? "", 100)],
  ["feed", ({ feed }) => feed],
  ["summary", ({ summary }) => truncate(summary ?? "", 300)],
]);

export const PLACEHOLDERS = [...VALUES.keys()].map((name) => `{${name}}`).join(", ");

const keyOf = (name: string): string => name.trim().toLowerCase();

/** What is wrong with a line of text, as a sentence. */
export function validateTemplate(template: string): string | null {
  const used = [...template.matchAll(PLACEHOLDER)];
  const unknown = used.find(([, name = ""]) => !VALUES.has(keyOf(name)));
  if (unknown) return `There is no placeholder ${truncate(unknown[0], 40)}. There are ${PLACEHOLDERS}.`;
  if (used.length > MAX_PLACEHOLDERS) return `It takes at most ${MAX_PLACEHOLDERS} placeholders.`;
  if (/[{}]/.test(template.replace(PLACEHOLDER, ""))) return "A placeholder needs a brace on each side.";
  return /<[@!]|(?<!\S)@(?:everyone|here|channel)\b/.test(template)
    ? "A mention in it would ping nobody. Use the option “mention” for that."
    : null;
}

export function fillTemplate(template: string, card: Card): Span[] {
  return template
    .split(PLACEHOLDER)
    .map((piece, index) => (index % 2 === 0 ? piece : (VALUES.get(keyOf(piece))?.(card) ?? "")))
    .filter(Boolean);
}
