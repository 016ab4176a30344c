import { type APIEmbed, type APIMediaGalleryComponent, ComponentType } from "discord.js";
import { type Card, listenLabel, type Prose, type Span, shownParts } from "../../../src/chat/message.ts";
import { type Picture, picturesOf } from "../../../src/chat/picture.ts";
import { escapeTitle } from "./escape.ts";
import { markdown } from "./markdown.ts";
import { plainLine, renderWithin } from "./truncate.ts";
import { embedUrl, markdownUrl } from "./urls.ts";

/** The orange of the feed icon. */
export const ACCENT = 0xf26522;

const MAX_ALT = 200;
const YEAR_10000 = Date.UTC(10_000, 0);

/** A card's embed, and one more for each further picture. Discord draws embeds that share a `url` as one gallery. */
export function cardEmbeds(card: Card): APIEmbed[] {
  const embed = cardEmbed(card);
  const further = picturesOf(card)
    .slice(1)
    .flatMap((picture) => embedImage(picture) ?? []);
  if (further.length === 0) return [embed];
  const url = embedUrl(card.url) ?? embed.image?.url;
  return [{ ...embed, url }, ...further.map((image) => ({ url, image }))];
}

/** A card's pictures for a private message. */
export function cardGallery(card: Card): APIMediaGalleryComponent[] {
  const items = picturesOf(card)
    .flatMap((picture) => embedImage(picture) ?? [])
    .map(({ url, description }) => ({ media: { url }, description }));
  return items.length > 0 ? [{ type: ComponentType.MediaGallery, items }] : [];
}

export function colorOf({ color }: Card): number {
  // Discord takes 0 for no colour, so black is sent as the colour next to it.
  return color ? Number.parseInt(color.slice(1), 16) || 1 : ACCENT;
}

function embedImage(picture: Picture | undefined): { url: string; description?: string } | undefined {
  const url = embedUrl(picture?.url ?? null);
  return url ? { url, ...(picture?.alt && { description: plainLine(picture.alt, MAX_ALT) }) } : undefined;
}

/** An embed's author and footer show no markdown, so they need no escapes. */
export function cardEmbed(whole: Card): APIEmbed {
  const card = shownParts(whole);
  const title = renderWithin(256, (maxChars) => escapeTitle(plainLine(card.title ?? "", maxChars)));
  const feed = plainLine(card.feed, 256);
  const author = plainLine(card.author ?? "", 256);
  const image = embedImage(picturesOf(card)[0]);
  const url = embedUrl(card.url);
  const links = markdown(linksOf(card, !title || !url), 4096, { wholeLabels: true });
  const body = card.body ?? [{ kind: "text", text: card.summary ?? "" }];
  const summary = markdown(body, 4094 - links.length, { wholeLabels: true });
  return {
    color: colorOf(card),
    ...(feed && { author: { name: feed, url: embedUrl(card.feedUrl) } }),
    ...(title && { title, url }),
    description: [summary, links].filter(Boolean).join("\n\n") || undefined,
    ...(image && { image }),
    ...(author && { footer: { text: author } }),
    ...(card.at !== null && card.at >= 0 && card.at < YEAR_10000 && { timestamp: new Date(card.at).toISOString() }),
  };
}

/** A card as text blocks, for private messages: Components V2 allows no embeds. */
export function cardTextBlocks(card: Card): Prose[] {
  const { feed, title, url, summary, body, author, at } = card;
  if (card.bodyOnly) return body ?? [];
  const time: Span | null = at === null ? null : { kind: "time", at, style: "full" };
  const heading: Span = url
    ? { kind: "link", text: title ?? "", url, strong: true }
    : { kind: "strong", text: title ?? "" };
  return [
    { kind: "text", text: [...(title ? [heading, "\n"] : []), body ? "" : (summary ?? "")] },
    ...(body ?? []),
    ...linksOf(card, !title),
    { kind: "note", text: joinWithDots([feed, author, time]) },
  ];
}

function linksOf({ url, audio, links = [] }: Card, unlinked: boolean): Prose[] {
  const link = (text: string, to: string | null): Span | null =>
    to && markdownUrl(to) ? { kind: "link", text, url: to } : null;
  return [
    {
      kind: "text",
      text: joinWithDots([
        unlinked ? link("Open the original", url) : null,
        audio && link(listenLabel(audio.seconds), audio.url),
        ...links.map((other) => link(other.text, other.url)),
      ]),
    },
  ];
}

function joinWithDots(spans: (Span | null)[]): Span[] {
  return spans.flatMap((span) => (span ? [" · ", span] : [])).slice(1);
}
