import type { ContextBlockElement, KnownBlock } from "@slack/web-api";
import { type Card, listenLabel, type Span, shownParts } from "../../../src/chat/message.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { asThumbnail, renderPictures } from "./pictures.ts";
import { renderBody } from "./prose.ts";
import { MAX_TEXT, mrkdwn, plainTextElement, type RenderContext, richText, toPlainText, webUrl } from "./text.ts";

export function renderCard(whole: Card, context: RenderContext): KnownBlock[] {
  const card = shownParts(whole);
  const feed = truncate(card.feed, 150);
  const source: Span = card.feedUrl ? { kind: "link", text: feed, url: card.feedUrl } : feed;
  const footer = details(card).flatMap((span) => contextElements(span, context));
  const header = contextElements(source, context);
  return [...contextBlock(header), ...title(card, context), ...body(whole, context), ...contextBlock(footer)];
}

function title({ title, url }: Card, context: RenderContext): KnownBlock[] {
  if (!title?.trim()) return [];
  const elements = richText([{ kind: "link", text: truncate(title, 500), url: url ?? "", strong: true }], context);
  return [{ type: "rich_text", elements: [{ type: "rich_text_section", elements }] }];
}

function body(card: Card, context: RenderContext): KnownBlock[] {
  if (card.body) {
    // Rich text takes no thumbnail, so a small or square picture gets a block of its own.
    const { thumbnail, blocks } = renderPictures(card, true);
    return [...renderBody(card.body, context), ...(thumbnail ? [asThumbnail(thumbnail)] : blocks)];
  }
  const summary = card.summary?.trim() ? card.summary : null;
  const { thumbnail, blocks } = renderPictures(card, summary !== null);
  if (!summary) return blocks;
  return [{ type: "section", text: plainTextElement(summary, MAX_TEXT), accessory: thumbnail }, ...blocks];
}

function details({ author, at, audio, title, url, links = [] }: Card): Span[] {
  const spans: Span[] = [];
  if (author) spans.push(truncate(author, 150));
  if (at !== null) spans.push({ kind: "time", at, style: "full" });
  if (audio && webUrl(audio.url))
    spans.push({ kind: "link", text: `🎧 ${listenLabel(audio.seconds)}`, url: audio.url });
  if (!title?.trim() && url && webUrl(url)) spans.push({ kind: "link", text: "Open the original", url });
  for (const link of links) if (webUrl(link.url)) spans.push({ kind: "link", ...link });
  return spans;
}

/** Text that mrkdwn would misread as formatting is shown as plain text, without its link. */
function contextElements(span: Span, context: RenderContext): ContextBlockElement[] {
  const plainText = toPlainText([span], context);
  if (!plainText.trim()) return [];
  const text = typeof span === "string" ? null : mrkdwn([span], context);
  return [text ? { type: "mrkdwn", text, verbatim: true } : plainTextElement(plainText, MAX_TEXT)];
}

function contextBlock(elements: ContextBlockElement[]): KnownBlock[] {
  return elements.length > 0 ? [{ type: "context", elements }] : [];
}
