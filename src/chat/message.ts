import type { Picture } from "./picture.ts";

/** Someone or something that can be pinged. `role` is also a Slack user group; `everyone` is Slack's `@channel`. */
export interface Mention {
  kind: "person" | "role" | "everyone" | "here";
  id: string;
  /** Without the `@`. */
  name: string;
}

export type Style = "strong" | "emphasis" | "strike";

/** Every string is literal text. An adapter escapes it, so no string can format, link or ping. `styles` add to a span's kind. */
export type Span =
  | string
  | { kind: Style | "code"; text: string; styles?: Style[] }
  | { kind: "link"; text: string; url: string; strong?: boolean; styles?: Style[] }
  /** A bare URL, which the platform may preview. */
  | { kind: "url"; url: string }
  /** In the reader's own time zone. `at` is in epoch milliseconds, as is every time in this program. */
  | { kind: "time"; at: number; style: "relative" | "full"; styles?: Style[] }
  /** Pings only when the same mention is also in `Outgoing.pings`. */
  | { kind: "mention"; mention: Mention }
  | { kind: "channel"; id: string }
  /** `name` is such as `follow` or `feedkeep help`; the adapter adds the slash and any prefix. */
  | { kind: "command"; name: string; args?: string };

export type Text = string | Span[];

export interface Choice {
  label: string;
  /** At most 75 characters. */
  value: string;
  description?: string;
}

/** An `id` has at most 100 characters and is unique within its message. */
export type Control =
  | { kind: "button"; id: string; label: string; emoji?: string; style?: "primary" | "danger" }
  | { kind: "link"; url: string; label: string }
  /** At most 25 choices. */
  | { kind: "menu"; id: string; placeholder: string; choices: Choice[] };

/** An entry with its title, summary, image and details: an embed on Discord, a group of blocks on Slack. */
export interface Card {
  kind: "card";
  feed: string;
  feedUrl: string | null;
  /** Null when the entry has none: the summary then stands alone, and the card links to `url` another way. */
  title: string | null;
  url: string | null;
  summary: string | null;
  /** Formatted text, shown in place of the summary. */
  body?: Prose[];
  /** Leaves out the feed's name, the title and the details, so that only the body, the pictures and the bar show. */
  bodyOnly?: boolean;
  author: string | null;
  at: number | null;
  image: string | null;
  audio: { url: string; seconds: number | null } | null;
  /** An aggregator's links to the article and to its comments, apart from `url`; and a sensitive picture's label. */
  links?: { text: string; url: string }[];
  /** Whether the entry is rated adult or has a content warning. `image` is then null. */
  sensitive?: boolean;
  /** `image` with its size and alt text, then a photo post's other pictures. Ignored when `image` is null. */
  pictures?: Picture[];
  /** The bar's colour as `#rrggbb`, on a platform with the trait `coloredCards`. */
  color?: string;
}

/** A block that is text and nothing else. */
export type Prose =
  | { kind: "text"; text: Text }
  | { kind: "heading"; text: Text }
  /** Small print. */
  | { kind: "note"; text: Text }
  | { kind: "quote"; text: Text }
  /** Numbered from `start` when that is set. With `indent`, from 1, it is nested in the list before it. */
  | { kind: "list"; items: Text[]; start?: number; indent?: number }
  | { kind: "code"; text: string; language?: string }
  | { kind: "divider" };

export type Block =
  | Prose
  | Card
  /** One row: up to five buttons, or one menu. */
  | { kind: "controls"; controls: Control[] };

/**
 * A message fits every platform when the `renderedLength` of its text is at most `MAX_MESSAGE_LENGTH` (size.ts) and:
 * - in a channel, it has at most one card, and its rows of controls, at most five, come last;
 * - in private, rows may stand anywhere, and rows, controls and runs of other blocks number at most 40 together.
 */
export interface Message {
  blocks: Block[];
  /** Lets the platform add its own preview of the `url` spans. Otherwise previews are off. */
  preview?: boolean;
}

/** A message of plain paragraphs. */
export function say(...paragraphs: Text[]): Message {
  return { blocks: paragraphs.map((text) => ({ kind: "text", text })) };
}

export function spansOf(text: Text): Span[] {
  return typeof text === "string" ? [text] : text;
}

/** All of a span's styles, each once. */
export function stylesOf(span: Span): Style[] {
  if (typeof span === "string") return [];
  const own: Style[] = span.kind === "strong" || span.kind === "emphasis" || span.kind === "strike" ? [span.kind] : [];
  if (span.kind === "link" && span.strong) own.push("strong");
  return [...new Set([...own, ...(("styles" in span && span.styles) || [])])];
}

/** The text of the link to a card's audio, with its length if that is known. */
export function listenLabel(seconds: number | null): string {
  if (!seconds) return "Listen";
  const minutes = Math.max(1, Math.round(seconds / 60));
  return `Listen (${minutes < 60 ? "" : `${Math.floor(minutes / 60)} h `}${minutes % 60} min)`;
}

/** The card without the parts that `bodyOnly` leaves out. */
export function shownParts(card: Card): Card {
  return card.bodyOnly
    ? { ...card, feed: "", title: null, url: null, author: null, at: null, audio: null, links: [] }
    : card;
}
