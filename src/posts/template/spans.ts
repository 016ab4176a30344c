import type { MarkedToken, Token } from "marked";
import { type Span, type Style, stylesOf } from "../../chat/message.ts";
import { MAX_URL } from "../../chat/size.ts";
import type { PlaceholderValues } from "../render/placeholders.ts";
import type { TemplateSource } from "./source.ts";

const STYLES = { strong: "strong", em: "emphasis", del: "strike" } as const;

/** A template, and one entry's values for it. */
export interface Filling extends TemplateSource {
  values: PlaceholderValues;
}

/** A template's inline Markdown as spans, with its placeholders filled in. */
export function fillSpans(tokens: Token[], filling: Filling): Span[] {
  return (tokens as MarkedToken[]).flatMap((token): Span[] => {
    switch (token.type) {
      case "strong":
      case "em":
      case "del":
        return joinStrings(fillSpans(token.tokens, filling)).map((span) => withStyle(span, STYLES[token.type]));
      case "codespan": {
        const text = fillPlain(token.text, filling);
        return text ? [{ kind: "code", text }] : [];
      }
      case "link":
      case "image":
        return fillLink(token.href, token.text === token.href ? null : fillSpans(token.tokens, filling), filling);
      case "br":
        return ["\n"];
      case "text":
        if (token.tokens) return fillSpans(token.tokens, filling);
        return fillText(token.text, filling);
      default:
        return fillText(token.type === "escape" ? token.text : token.raw, filling);
    }
  });
}

/** For code, where a link or a time can only be written out. */
export function fillPlain(text: string, filling: Filling): string {
  return fillText(text, filling).map(plainOf).join("");
}

function fillText(text: string, { partsOf, values }: Filling): Span[] {
  return partsOf(text)
    .map((part) => (typeof part === "string" ? part : values[part.name]))
    .filter(Boolean);
}

function plainOf(span: Span): string {
  if (typeof span === "string") return span;
  if (span.kind === "time") return `${new Date(span.at).toISOString().slice(0, 16).replace("T", " ")} UTC`;
  return "text" in span ? span.text : span.kind === "url" ? span.url : "";
}

/** Only `{link}` can begin an address. Any other value is percent-encoded, so that a feed cannot choose where it leads. */
function fillLink(address: string, label: Span[] | null, { partsOf, values }: Filling): Span[] {
  const pieces = partsOf(address).map((part, index) => {
    if (typeof part === "string") return part;
    const value = plainOf(values[part.name]).toWellFormed();
    return index === 0 && part.name === "link" ? value : encodeURIComponent(value);
  });
  const url = pieces.join("");
  if (!/^https?:\/\/./i.test(url) || !URL.canParse(url) || url.length > MAX_URL)
    return label ?? [url.replace(/^mailto:/, "")];
  if (!label) return [{ kind: "link", text: url, url }];
  // A link is one span, so it has the styles that all of its label has.
  const styles = stylesOf(label[0] ?? "").filter((style) => label.every((span) => stylesOf(span).includes(style)));
  const text = label.map(plainOf).join("").trim() || "Open the original";
  return [{ kind: "link", text, url, ...(styles.length > 0 && { styles }) }];
}

function withStyle(span: Span, style: Style): Span {
  if (typeof span === "string") return { kind: style, text: span };
  return "text" in span || span.kind === "time" ? { ...span, styles: [...(span.styles ?? []), style] } : span;
}

function joinStrings(spans: Span[]): Span[] {
  const joined: Span[] = [];
  for (const span of spans) {
    const joins = typeof span === "string" && typeof joined.at(-1) === "string";
    joined.push(joins ? `${joined.pop()}${span}` : span);
  }
  return joined;
}
