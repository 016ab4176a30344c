import type { PlainTextElement, RichTextElement } from "@slack/web-api";
import { type Mention, type Span, spansOf, stylesOf, type Text } from "../../../src/chat/message.ts";
import { truncate } from "../../../src/text/truncate.ts";

/** What rendering needs to know beyond the message. */
export interface RenderContext {
  commandPrefix: string;
  pings: readonly Mention[];
}

export const MAX_TEXT = 3000;
const MAX_RICH_TEXT = 4000;
const MAX_URL = 3000;

const DATE_FORMATS = { relative: "{ago}", full: "{date_short_pretty} at {time}" };
const STYLES = { strong: { bold: true }, emphasis: { italic: true }, strike: { strike: true }, code: { code: true } };
const MARKS = { strong: "*", emphasis: "_", code: "`" };

/** What mrkdwn may read as formatting, an emoji or a quote. It has no way to escape them. */
const FORMATTING = /[*_~`]|:[\w+'-]+:|^>/m;

export function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/**
 * Slack refuses a whole message for one empty text. `emoji` is off only where the text holds a name in colons, because
 * Slack may then also show a real emoji by its name.
 */
export function plainTextElement(text: string, max: number): PlainTextElement {
  return {
    type: "plain_text",
    text: truncate(text.trim(), max).toWellFormed() || "…",
    emoji: !/:[\w+'-]+:/.test(text),
  };
}

/** Null for a URL that Slack would refuse. */
export function webUrl(url: string | null): string | null {
  if (!url || !/^https?:\/\//i.test(url) || !URL.canParse(url)) return null;
  const safe = url
    .toWellFormed()
    .replace(/^https?/i, (scheme) => scheme.toLowerCase())
    .replace(/[\s<>|]/g, encodeURIComponent);
  return safe.length <= MAX_URL ? safe : null;
}

/** The text without formatting, as a notification shows it. */
export function toPlainText(text: Text, context: RenderContext): string {
  return spansOf(text)
    .map((span) => spanText(span, context))
    .join("");
}

function spanText(span: Span, context: RenderContext): string {
  if (typeof span === "string") return span;
  switch (span.kind) {
    case "url":
      return span.url;
    case "time":
      return new Date(span.at).toUTCString().replace(/:\d\d GMT$/, " UTC");
    case "mention":
      return `@${span.mention.name}`;
    case "channel":
      return "a channel";
    case "command":
      return `/${context.commandPrefix}${span.name}${span.args ? ` ${span.args}` : ""}`;
    default:
      return span.text;
  }
}

/** A rich text block keeps text apart from formatting, so nothing in it needs escaping. */
export function richText(text: Text, context: RenderContext): RichTextElement[] {
  return spansOf(text)
    .map((span) => richSpan(span, context))
    .filter((element) => element.type !== "text" || element.text !== "");
}

function richSpan(span: Span, context: RenderContext): RichTextElement {
  const plainText = { type: "text", text: truncate(spanText(span, context), MAX_RICH_TEXT).toWellFormed() } as const;
  if (typeof span === "string") return plainText;
  const styles = [...stylesOf(span), ...(span.kind === "code" ? [span.kind] : [])];
  const style = styles.length > 0 && { style: Object.assign({}, ...styles.map((name) => STYLES[name])) };
  switch (span.kind) {
    case "link": {
      const url = webUrl(span.url);
      return url ? { type: "link", url, text: plainText.text || url, ...style } : { ...plainText, ...style };
    }
    case "url": {
      const url = webUrl(span.url);
      return url ? { type: "link", url } : plainText;
    }
    case "time": {
      const timestamp = Math.floor(span.at / 1000);
      return timestamp > 0
        ? { type: "date", timestamp, format: DATE_FORMATS[span.style], fallback: plainText.text, ...style }
        : plainText;
    }
    case "mention":
      return mayPing(span.mention, context) ? ping(span.mention) : plainText;
    case "channel":
      return { type: "channel", channel_id: span.id };
    case "command":
      return { ...plainText, style: STYLES.code };
    default:
      return { ...plainText, ...style };
  }
}

function mayPing({ kind, id }: Mention, { pings }: RenderContext): boolean {
  return pings.some((allowed) => allowed.kind === kind && allowed.id === id);
}

function ping({ kind, id }: Mention): RichTextElement {
  if (kind === "person") return { type: "user", user_id: id };
  if (kind === "role") return { type: "usergroup", usergroup_id: id };
  return { type: "broadcast", range: kind === "here" ? "here" : "channel" };
}

/**
 * For context blocks, which take no rich text. Null when the text pings, is too long, or would be misread as
 * formatting.
 */
export function mrkdwn(text: Text, context: RenderContext): string | null {
  const spans = spansOf(text);
  const textSpans = spans.filter((span) => typeof span === "string" || (span.kind !== "url" && span.kind !== "time"));
  const pings = spans.some(
    (span) => typeof span !== "string" && span.kind === "mention" && mayPing(span.mention, context),
  );
  // Marks that are nested, or that touch a word, do not format in mrkdwn.
  const needsRichText = spans.some((span) => typeof span !== "string" && ("styles" in span || span.kind === "strike"));
  if (pings || needsRichText || FORMATTING.test(toPlainText(textSpans, context))) return null;
  const marked = spans.map((span) => mrkdwnSpan(span, context)).join("");
  return marked.length <= MAX_TEXT ? marked : null;
}

function mrkdwnSpan(span: Span, context: RenderContext): string {
  const plainText = escapeText(spanText(span, context)).toWellFormed();
  const element = richSpan(span, context);
  if (element.type === "link") return `<${escapeText(element.url)}${element.text && plainText ? `|${plainText}` : ""}>`;
  if (element.type === "date") return `<!date^${element.timestamp}^${element.format}|${plainText}>`;
  if (element.type === "channel") return `<#${escapeText(element.channel_id)}>`;
  if (typeof span === "string" || !plainText.trim()) return plainText;
  const kind = span.kind === "command" ? "code" : span.kind;
  const mark = kind === "strong" || kind === "emphasis" || kind === "code" ? MARKS[kind] : "";
  return mark + plainText + mark;
}
