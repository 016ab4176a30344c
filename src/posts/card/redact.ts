import type { Card, Span } from "../../chat/message.ts";
import { redactorFor } from "../../feeds/redactor.ts";
import { mapSpans } from "../../prose/map-spans.ts";

/** A card without the keys in its feed's addresses. */
export function redactCard(card: Card, feedUrls: (string | null)[]): Card {
  const redactor = redactorFor(feedUrls);
  if (!redactor) return card;
  const { text, link, needsKey } = redactor;
  const span = (part: Span): Span[] => {
    if (typeof part === "string") return [text(part)];
    if (part.kind !== "link") return ["text" in part ? { ...part, text: text(part.text) } : part];
    const shown = link(part.url);
    return [shown ? { ...part, text: part.text === part.url ? shown : text(part.text), url: shown } : text(part.text)];
  };
  const { feed, feedUrl, title, url, summary, author, image, audio, links } = card;
  return {
    ...card,
    feed: text(feed),
    feedUrl: link(feedUrl),
    title: title && text(title),
    url: link(url),
    summary: summary && text(summary),
    body:
      card.body &&
      mapSpans(card.body, span).map((block) => (block.kind === "code" ? { ...block, text: text(block.text) } : block)),
    author: author && text(author),
    // Without its key a file would not load, and Slack refuses a message whose image does not.
    image: image && !needsKey(image) ? image : null,
    pictures: card.pictures
      ?.filter((picture) => !needsKey(picture.url) && !(image && needsKey(image)))
      .map((picture) => ({ ...picture, alt: picture.alt && text(picture.alt) })),
    audio: audio && !needsKey(audio.url) ? audio : null,
    links: links?.flatMap((other) => {
      const shown = link(other.url);
      return shown ? { ...other, url: shown } : [];
    }),
  };
}

/** Texts from a feed, without the keys in that feed's addresses. */
export function redactTexts(texts: string[], feedUrls: (string | null)[]): string[] {
  const redactor = texts.length > 0 && redactorFor(feedUrls);
  return redactor ? texts.map(redactor.text) : texts;
}
