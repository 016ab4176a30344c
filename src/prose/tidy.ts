// What is done to an entry's blocks for a post: it loses its footers and a repeated title, as its summary does.
import { type Prose, type Span, spansOf } from "../chat/message.ts";
import { withoutFooter } from "../sources/parse/fields/summary.ts";
import { withoutMorePhrase } from "../sources/parse/present/more-links.ts";
import { withoutTitle } from "../text/repeated-title.ts";
import { mapSpans } from "./map-spans.ts";
import { linkable, textOfSpans } from "./spans.ts";

/** The patterns for footers are slow on a longer paragraph. */
const MAX_FOOTER_PARAGRAPH = 1500;
const BARE_URL = /(https?:\/\/[^\s<>()[\]"`|\\…]*[\w/=#-](?![^\s<>()[\]"`|\\]*…))/;

export function tidy(blocks: Prose[], title: string | null): Prose[] {
  const paragraphs = blocks.flatMap(paragraphsOf).flatMap(withoutItsFooter);
  const [first, ...rest] = paragraphs;
  const kept = [...(first ? withoutRepeatedTitle(first, title) : []), ...rest];
  // A heading or a rule may have stood above nothing but pictures or a footer.
  while (kept.at(-1)?.kind === "divider" || (kept.length > 1 && kept.at(-1)?.kind === "heading")) kept.pop();
  const needed = kept.filter(({ kind }, index) => kind !== "divider" || (index > 0 && kept[index - 1]?.kind !== kind));
  return mapSpans(needed, linkUrls);
}

/** Many feeds part their paragraphs with two line breaks. */
function paragraphsOf(block: Prose): Prose[] {
  if (block.kind !== "text") return [block];
  const paragraphs: Span[][] = [[]];
  for (const span of spansOf(block.text)) {
    for (const [index, part] of (typeof span === "string" ? span.split("\n\n") : [span]).entries()) {
      if (index > 0) paragraphs.push([]);
      if (part) paragraphs.at(-1)?.push(part);
    }
  }
  return paragraphs.map((text) => ({ kind: "text", text }));
}

function withoutItsFooter(block: Prose): Prose[] {
  if (block.kind !== "text") return [block];
  const spans = spansOf(block.text);
  const text = textOfSpans(spans);
  const rest = text.length > MAX_FOOTER_PARAGRAPH ? text : withoutMorePhrase(withoutFooter(text.replaceAll("\n", " ")));
  if (!/[^\s\p{P}\p{Cf}|]/u.test(rest)) return [];
  if (rest.length === text.length) return [block];
  // `withoutFooter` turns a closing `[…]` into `…`.
  const ellipsis = rest.endsWith("…") ? ["…"] : [];
  return [{ kind: "text", text: [...sliceSpans(spans, 0, rest.length - ellipsis.length), ...ellipsis] }];
}

function withoutRepeatedTitle(block: Prose, title: string | null): Prose[] {
  if (block.kind !== "text" && block.kind !== "heading") return [block];
  const spans = spansOf(block.text);
  const text = textOfSpans(spans);
  const rest = withoutTitle(text, title);
  if (!rest) return [];
  if (block.kind === "heading" || rest === text) return [block];
  return [{ kind: "text", text: sliceSpans(spans, text.length - rest.length, text.length) }];
}

function sliceSpans(spans: Span[], start: number, end: number): Span[] {
  let offset = 0;
  return spans.flatMap((span): Span[] => {
    const whole = textOfSpans([span]);
    const text = whole.slice(Math.max(0, start - offset), Math.max(0, end - offset));
    offset += whole.length;
    if (!text) return [];
    return [typeof span !== "string" && "text" in span ? { ...span, text } : text];
  });
}

/** Slack's rich text links nothing by itself. */
function linkUrls(span: Span): Span[] {
  if (typeof span !== "string") return [span];
  return span
    .split(BARE_URL)
    .map((text, index): Span => (index % 2 === 1 && linkable(text) ? { kind: "link", text, url: text } : text))
    .filter(Boolean);
}
