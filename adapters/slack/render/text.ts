import type { PlainTextElement, RichTextElement } from "@slack/web-api";
import { type Mention, type Span, spansOf, type Text } from "../../../src/chat/message.ts";
import { truncate } from "../../../src/text/truncate.ts";

/** What rendering needs to know beyond the message. */
export interface Voice {
  commandPrefix: string;
  pings: readonly Mention[];
}

export const MAX_TEXT = 3000;
const MAX_RICH_TEXT = 4000;
const MAX_URL = 3000;

const DATE_FORMATS = { relative: "{ago}", full: "{date_short_pretty} at {time}" };
const STYLES = { strong: { bold: true }, emphasis: { italic: true }, code: { code: true } };
const MARKS = { strong: "*", emphasis: "_", code: "`" };

/** What mrkdwn may read as formatting, an emoji or a quote. It has no way to escape them. */
const FORMATTING = /[*_~`]|:[\w+'-]+:|^>/m;

export function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Slack refuses a whole message for one empty text. */
export function plain(text: string, max: number): PlainTextElement {
  return { type: "plain_text", text: truncate(text.trim(), max).toWellFormed() || "…", emoji: false };
}

/** Null for an address that Slack would refuse. */
export function webUrl(url: string | null): string | null {
  if (!url || !/^https?:\/\//i.test(url) || !URL.canParse(url)) return null;
  const safe = url
    .toWellFormed()
    .replace(/^https?/i, (scheme) => scheme.toLowerCase())
    .replace(/[\s<>|]/g, encodeURIComponent);
  return safe.length <= MAX_URL ? safe : null;
}

/** Words alone, as a notification shows them. */
export function wordsOf(text: Text, voice: Voice): string {
  return spansOf(text)
    .map((span) => spanWords(span, voice))
    .join("");
}

function spanWords(span: Span, voice: Voice): string {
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
      return `/${voice.commandPrefix}${span.name}${span.args ? ` ${span.args}` : ""}`;
    default:
      return span.text;
  }
}

/** Rich text keeps words apart from formatting, so nothing in it needs escaping. */
export function richText(text: Text, voice: Voice): RichTextElement[] {
  return spansOf(text)
    .map((span) => richSpan(span, voice))
    .filter((element) => element.type !== "text" || element.text !== "");
}

function richSpan(span: Span, voice: Voice): RichTextElement {
  const words = { type: "text", text: truncate(spanWords(span, voice), MAX_RICH_TEXT).toWellFormed() } as const;
  if (typeof span === "string") return words;
  switch (span.kind) {
    case "link": {
      const url = webUrl(span.url);
      const style = span.strong && { style: STYLES.strong };
      return url ? { type: "link", url, text: words.text || url, ...style } : { ...words, ...style };
    }
    case "url": {
      const url = webUrl(span.url);
      return url ? { type: "link", url } : words;
    }
    case "time": {
      const timestamp = Math.floor(span.at / 1000);
      return timestamp > 0
        ? { type: "date", timestamp, format: DATE_FORMATS[span.style], fallback: words.text }
        : words;
    }
    case "mention":
      return mayPing(span.mention, voice) ? ping(span.mention) : words;
    case "channel":
      return { type: "channel", channel_id: span.id };
    case "command":
      return { ...words, style: STYLES.code };
    default:
      return { ...words, style: STYLES[span.kind] };
  }
}

function mayPing({ kind, id }: Mention, { pings }: Voice): boolean {
  return pings.some((allowed) => allowed.kind === kind && allowed.id === id);
}

function ping({ kind, id }: Mention): RichTextElement {
  if (kind === "person") return { type: "user", user_id: id };
  if (kind === "role") return { type: "usergroup", usergroup_id: id };
  return { type: "broadcast", range: kind === "here" ? "here" : "channel" };
}

/** Small print takes no rich text. Null when mrkdwn could not show these words as they are. */
export function mrkdwn(text: Text, voice: Voice): string | null {
  const spans = spansOf(text);
  const worded = spans.filter((span) => typeof span === "string" || (span.kind !== "url" && span.kind !== "time"));
  const pings = spans.some(
    (span) => typeof span !== "string" && span.kind === "mention" && mayPing(span.mention, voice),
  );
  if (pings || FORMATTING.test(wordsOf(worded, voice))) return null;
  const marked = spans.map((span) => mrkdwnSpan(span, voice)).join("");
  return marked.length <= MAX_TEXT ? marked : null;
}

function mrkdwnSpan(span: Span, voice: Voice): string {
  const words = escapeText(spanWords(span, voice)).toWellFormed();
  const element = richSpan(span, voice);
  if (element.type === "link") return `<${escapeText(element.url)}${element.text && words ? `|${words}` : ""}>`;
  if (element.type === "date") return `<!date^${element.timestamp}^${element.format}|${words}>`;
  if (element.type === "channel") return `<#${escapeText(element.channel_id)}>`;
  if (typeof span === "string" || !words.trim()) return words;
  const kind = span.kind === "command" ? "code" : span.kind;
  const mark = kind === "strong" || kind === "emphasis" || kind === "code" ? MARKS[kind] : "";
  return mark + words + mark;
}
