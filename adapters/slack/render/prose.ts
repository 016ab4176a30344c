import type { KnownBlock, RichTextBlockElement, RichTextSection } from "@slack/web-api";
import { type Prose, type Span, spansOf, stylesOf, type Text } from "../../../src/chat/message.ts";
import { MAX_TEXT, mrkdwn, plainTextElement, type RenderContext, richText, toPlainText } from "./text.ts";

export function renderProse(block: Prose, context: RenderContext): KnownBlock[] {
  switch (block.kind) {
    case "text":
      return rich(section(block.text, context));
    case "heading":
      if (typeof block.text !== "string") return renderProse(asRichText(block), context);
      return block.text.trim() ? [{ type: "header", text: plainTextElement(block.text, 150) }] : [];
    case "note":
      return renderNote(block.text, context);
    case "quote":
      return rich({ type: "rich_text_quote", elements: richText(block.text, context) });
    case "list": {
      const elements = block.items.map((item) => section(toPlainText(item, context) ? item : " ", context));
      const numbers = block.start !== undefined && { style: "ordered" as const, offset: Math.max(0, block.start - 1) };
      return rich({
        type: "rich_text_list",
        style: "bullet",
        elements,
        ...numbers,
        ...(block.indent && { indent: block.indent }),
      });
    }
    case "code": {
      const elements = richText(block.text, context).filter((element) => element.type === "text");
      return rich({ type: "rich_text_preformatted", elements });
    }
    case "divider":
      return [{ type: "divider" }];
  }
}

/**
 * A card's body. Its headings are bold, as a header block would be larger than the card's title. Slack leaves little
 * room between blocks, so paragraphs share one and are parted by empty lines, as in a message that a person writes.
 */
export function renderBody(body: Prose[], context: RenderContext): KnownBlock[] {
  const rendered: KnownBlock[] = [];
  for (const [index, block] of body.entries()) {
    const [next] = renderProse(block.kind === "heading" ? asRichText(block) : block, context);
    const last = rendered.at(-1);
    if (last?.type !== "rich_text" || next?.type !== "rich_text") {
      if (next) rendered.push(next);
      continue;
    }
    const [above, [below]] = [last.elements.at(-1), next.elements];
    if (above?.type === "rich_text_section" && below?.type === "rich_text_section") {
      above.elements.push(
        { type: "text", text: body[index - 1]?.kind === "heading" ? "\n" : "\n\n" },
        ...below.elements,
      );
      continue;
    }
    if (above?.type === "rich_text_list" && below?.type === "rich_text_section")
      below.elements.unshift({ type: "text", text: "\n" });
    last.elements.push(...next.elements);
  }
  return rendered;
}

/** The nearest block that is rich text, which alone can be merged. */
export function asRichText(block: Prose): Prose {
  if (block.kind === "heading") return { kind: "text", text: spansOf(block.text).map(inBold) };
  if (block.kind === "note") return { kind: "text", text: block.text };
  return block.kind === "divider" ? { kind: "text", text: "———" } : block;
}

function inBold(span: Span): Span {
  if (typeof span === "string") return { kind: "strong", text: span };
  return "text" in span || span.kind === "time" ? { ...span, styles: [...stylesOf(span), "strong"] } : span;
}

/** A note is a context block, unless mrkdwn would alter its text: then it is rich text at normal size. */
function renderNote(text: Text, context: RenderContext): KnownBlock[] {
  const plainText = toPlainText(text, context);
  if (!plainText.trim()) return [];
  if (spansOf(text).every((span) => typeof span === "string")) {
    return [{ type: "context", elements: [plainTextElement(plainText, MAX_TEXT)] }];
  }
  const marked = mrkdwn(text, context);
  if (!marked) return rich(section(text, context));
  return [{ type: "context", elements: [{ type: "mrkdwn", text: marked, verbatim: true }] }];
}

function section(text: Text, context: RenderContext): RichTextSection {
  return { type: "rich_text_section", elements: richText(text, context) };
}

function rich(element: RichTextBlockElement): KnownBlock[] {
  return element.elements.length > 0 ? [{ type: "rich_text", elements: [element] }] : [];
}
