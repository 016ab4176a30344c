// Keys are removed when a post is rendered, not when its entry is stored: a person's own save needs the working link.

import type { Card, Span } from "../chat/message.ts";
import { mapSpans } from "../prose/map-spans.ts";
import { PUBLIC_ID_FEEDS } from "../sources/site-rules/entries.ts";
import { credentialsIn, feedSecrets } from "../text/url/feed-secrets.ts";

/** A shorter value, such as that of `auth=1`, is no key. */
const MIN_VALUE = 4;
/** A summary may be cut inside a key, so this much of its start is enough to know it. */
const KEY_START = 12;

/**
 * A card without the keys in its feed's addresses. A link loses the parameters that hold one, and is dropped when one
 * is in its host or path.
 */
export function redactCard(card: Card, feedUrls: (string | null)[]): Card {
  const { keys, holdsKey, text } = redactorFor(feedUrls);
  if (keys.length === 0) return card;
  const link = (value: string | null | undefined): string | null => {
    const url = value ? URL.parse(value) : null;
    if (!url) return null;
    const parameters = url.search.slice(1).split("&");
    const kept = parameters.filter(
      (pair) => !holdsKey(pair) && !keys.includes(normalise(pair.slice(pair.indexOf("=") + 1))),
    );
    if (kept.length < parameters.length) url.search = kept.join("&");
    if (holdsKey(url.hash)) url.hash = "";
    return holdsKey(url.href) ? null : url.href;
  };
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
    image: link(image) === image ? image : null,
    pictures: card.pictures
      ?.filter((picture) => link(picture.url) === picture.url && link(image) === image)
      .map((picture) => ({ ...picture, alt: picture.alt && text(picture.alt) })),
    audio: link(audio?.url) === audio?.url ? audio : null,
    links: links?.flatMap((other) => {
      const shown = link(other.url);
      return shown ? { ...other, url: shown } : [];
    }),
  };
}

/** Texts from a feed, without the keys in that feed's addresses. */
export function redactTexts(texts: string[], feedUrls: (string | null)[]): string[] {
  return texts.length > 0 ? texts.map(redactorFor(feedUrls).text) : texts;
}

function redactorFor(feedUrls: (string | null)[]): {
  keys: string[];
  holdsKey(text: string): boolean;
  text(value: string): string;
} {
  const keys = feedUrls.flatMap((url) => (url && !PUBLIC_ID_FEEDS.some((feed) => feed.test(url)) ? keysOf(url) : []));
  // A plain word, as in `key=football`, may be in any article.
  const distinctive = keys.filter((key) => key.length >= 16 || (key.length >= 6 && /[^a-z-]/.test(key)));
  const holdsKey = (text: string): boolean => {
    const plain = normalise(text);
    return distinctive.some(
      (key) => plain.includes(key) || (plain.endsWith("…") && plain.includes(key.slice(0, KEY_START))),
    );
  };
  const text = (value: string): string => value.replace(/[!-~]{6,}…?/g, (word) => (holdsKey(word) ? "…" : word));
  return { keys, holdsKey, text };
}

function keysOf(feedUrl: string): string[] {
  const url = URL.parse(feedUrl);
  if (!url) return [];
  // Beside a password, the user name is no secret, and is often the author's.
  const login = url.password || url.username;
  url.username = url.password = "";
  const parts = [...(feedSecrets({ url: url.href, formerUrl: null }, null) ?? []), ...credentialsIn(url.href)];
  const values = [...url.searchParams].filter(
    ([name, value]) =>
      /passkey|authkey/i.test(name) || parts.some((part) => normalise(part) === normalise(`${name}=${value}`)),
  );
  const keys = [login, ...parts.filter((part) => !normalise(part).includes("=")), ...values.map(([, value]) => value)];
  return [...new Set(keys.map(normalise))].filter((key) => key.length >= MIN_VALUE);
}

/** In lower case and percent-decoded, also where an address is inside another. A `+` and a space count as the same. */
function normalise(text: string): string {
  return text
    .replace(/%(?:25){0,3}([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
    .replaceAll(" ", "+")
    .toLowerCase();
}
