import { Marked, type MarkedToken, type Token, type Tokens } from "marked";
import type { Card, Prose, Span } from "../../chat/message.ts";
import { placeholdersIn } from "../../options/template.ts";
import { MAX_INDENT } from "../../prose/blocks.ts";
import { excerptOf } from "../../prose/excerpt.ts";
import type { Post } from "../load.ts";
import { placeholderValues } from "../render/placeholders.ts";
import { wholeText } from "../render/whole-text.ts";
import { templateSource } from "./source.ts";
import { type Filling, fillPlain, fillSpans } from "./spans.ts";

/** HTML, tables and link definitions stay text. A line such as `[{feed}]: {link}` would otherwise vanish. */
const markdown = new Marked({
  breaks: true,
  tokenizer: { html: () => undefined, table: () => undefined, def: () => undefined },
});

/** Stands where the entry's own blocks go, until it is known how much room the rest leaves them. */
const ENTRY_TEXT: Prose = { kind: "text", text: [] };

/** The blocks of a post's template, within `maxLength`. Empty when every line of it is left out. */
export function fillTemplate(template: string, post: Post, card: Card, maxLength: number): Prose[] {
  const used = placeholdersIn(template);
  const values = placeholderValues(card, post.categories);
  // The start of the text stands in for a missing title, and would be said twice.
  if (!card.title && card.summary && (used.includes("summary") || used.includes("text"))) values.title = "";
  const filling = { ...templateSource(template, (name) => !values[name]), values };
  const blocks = fillBlocks(markdown.lexer(filling.markdown), filling, 0);
  const others = blocks.filter((block) => block !== ENTRY_TEXT);
  const filled = blocks.flatMap((block) =>
    block === ENTRY_TEXT ? wholeText(card, post.bodyContinues ?? false, maxLength, others) : block,
  );
  const { blocks: kept, isCut } = excerptOf(filled, maxLength);
  return isCut ? wholeText({ ...card, body: filled }, true, maxLength) : kept;
}

function fillBlocks(tokens: Token[], filling: Filling, indent: number): Prose[] {
  return (tokens as MarkedToken[]).flatMap((token): Prose[] => {
    switch (token.type) {
      case "heading":
        return [{ kind: "heading", text: fillSpans(token.tokens, filling) }];
      case "code":
        return [{ kind: "code", text: fillPlain(token.text, filling), ...(token.lang && { language: token.lang }) }];
      case "hr":
        return [{ kind: "divider" }];
      case "blockquote":
        return fillBlocks(token.tokens, filling, 0).map((block) => {
          if (block.kind !== "text") return block;
          return { kind: "quote", text: block === ENTRY_TEXT ? [filling.values.text] : block.text };
        });
      case "list":
        return fillList(token, filling, indent);
      case "paragraph": {
        const [part, ...others] = filling.partsOf(token.text.trim());
        const isEntryText = others.length === 0 && typeof part === "object" && part.name === "text";
        return [isEntryText ? ENTRY_TEXT : { kind: "text", text: fillSpans(token.tokens, filling) }];
      }
      default:
        return [];
    }
  });
}

/** A list is one block up to an item that holds another list or code, and goes on in a new block after that. */
function fillList({ items, start }: Tokens.List, filling: Filling, indent: number): Prose[] {
  const blocks: Prose[] = [];
  let open: Span[][] | undefined;
  for (const [index, { tokens }] of items.entries()) {
    const isLine = ({ type }: Token): boolean => type === "text" || type === "paragraph";
    const lines = (tokens.filter(isLine) as Tokens.Text[]).map((line) => fillSpans(line.tokens ?? [line], filling));
    if (!open) {
      open = [];
      blocks.push({
        kind: "list",
        items: open,
        ...(start !== "" && { start: start + index }),
        ...(indent > 0 && { indent }),
      });
    }
    open.push(lines.flatMap((line) => ["\n", ...line]).slice(1));
    const inner = fillBlocks(
      tokens.filter((token) => !isLine(token)),
      filling,
      Math.min(indent + 1, MAX_INDENT),
    );
    if (inner.length > 0) open = undefined;
    blocks.push(...inner);
  }
  return blocks;
}
