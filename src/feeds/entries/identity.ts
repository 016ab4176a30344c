import { hash } from "node:crypto";
import type { Entry } from "../../sources/feed.ts";
import { canonicalLink } from "../../text/url/links.ts";

/**
 * The parts that an entry is recognised by, each a short hash, or empty when the entry lacks it. Identities and
 * keys are stored data: a change here would make every known entry new.
 */
export interface Identity {
  guid: string;
  link: string;
  title: string;
  body: string;
  /** In seconds; 0 for none. */
  date: number;
  /** Whether `date` is when it was published, and not an `updated` stamp, which may move at any time. */
  dateIsPublished: boolean;
}

const MARKUP = /<[^<>]*>|[\r\n\t]\s*/g;
const COUNTS = /\d[\d,.]{0,9} (?:comments?|repl(?:y|ies)|points?|votes?|likes?|views?)\b|(?:comments|points): ?\d+/gi;

export function identify(entry: Entry): Identity {
  const text = withoutCounts(entry.html.replace(MARKUP, "")).trim();
  // A file's name tells episodes and pictures apart, and survives a move to another host.
  const file = entry.audio?.url ?? (text ? null : entry.image);
  return {
    guid: digest(entry.id),
    link: digest(entry.link && canonicalLink(entry.link)),
    title: digest(entry.title && withoutCounts(entry.title)),
    body: digest(
      text +
        (file
          ?.replace(/[?#].*/s, "")
          .split("/")
          .at(-1) ?? ""),
    ),
    date: Math.floor((entry.published ?? entry.updated ?? 0) / 1000),
    dateIsPublished: entry.published !== null,
  };
}

/** Aggregators put running totals into an entry's text, which makes it neither new nor corrected. */
export function withoutCounts(text: string): string {
  return text.replace(COUNTS, "#");
}

/** Title and body together; empty when it has neither. */
export function textKeyOf({ title, body }: Identity): string {
  return title || body ? `${title}.${body}` : "";
}

/** The keys under which an entry is found again after it has left its feed. */
export function seenKeysOf(identity: Identity): string[] {
  const { guid, link, date } = identity;
  const text = textKeyOf(identity);
  const time = date ? date.toString(36) : "";
  const keys = [
    guid && `g${guid}`,
    link && time && `l${link}${time}`,
    text && time && `d${text}${time}`,
    text && link && `t${text}${link}`,
  ].filter(Boolean);
  // An entry that has nothing but its text, or nothing but its link, still needs a key.
  return keys.length > 0 ? keys : [`o${text}.${link}.${time}`];
}

/** The same for copies of one article in different feeds. */
export function articleKeyOf({ link, title, body }: Identity): string | null {
  return link && (title || body) ? link + (title || body) : null;
}

export function serializeIdentity({ guid, link, title, body, date, dateIsPublished: firm }: Identity): string {
  return `${guid}.${link}.${title}.${body}.${date.toString(36)}${firm ? "" : ".u"}`;
}

export function parseIdentity(stored: string): Identity {
  const [guid = "", link = "", title = "", body = "", date = "0", stamp] = stored.split(".");
  return { guid, link, title, body, date: Number.parseInt(date, 36), dateIsPublished: !stamp };
}

function digest(text: string | null): string {
  return text ? hash("sha1", text, "base64url").slice(0, 8) : "";
}
