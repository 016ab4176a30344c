import { hash } from "node:crypto";
import type { Entry } from "../../sources/feed.ts";
import { redirectTarget } from "../../sources/redirect-links.ts";
import { canonicalLink } from "../../text/url/links.ts";

/**
 * The fields by which an entry is recognised in a later document. Each string is a short hash, or empty when the entry
 * lacks the field. Identities and the keys made from them are stored: a change here would make every known entry new.
 */
export interface Identity {
  guid: string;
  link: string;
  title: string;
  body: string;
  /** In seconds since the epoch; 0 for none. */
  date: number;
  /** Whether `date` is the publication date. Otherwise it is the `updated` date, which may change at any time. */
  dateIsPublished: boolean;
}

const MARKUP = /<[^<>]*>|[\r\n\t]\s*/g;
const COUNTERS = /\d[\d,.]{0,9} (?:comments?|repl(?:y|ies)|points?|votes?|likes?|views?)\b|(?:comments|points): ?\d+/gi;

export function identify(entry: Entry): Identity {
  const { link, image, published, updated } = entry.frozen ?? entry;
  const text = withoutCounts(entry.html.replace(MARKUP, "")).trim();
  // The name of the audio or image file tells episodes and comics apart, and survives a move to another host.
  const file = entry.audio?.url ?? (text ? null : image);
  return {
    guid: shortHash(entry.id),
    link: shortHash(link && canonicalLink(link)),
    title: shortHash(entry.title && withoutCounts(entry.title)),
    body: shortHash(
      text +
        (file
          ?.replace(/[?#].*/s, "")
          .split("/")
          .at(-1) ?? ""),
    ),
    date: Math.floor((published ?? updated ?? 0) / 1000),
    dateIsPublished: published !== null,
  };
}

/**
 * Masks counters such as "12 comments". Aggregators keep changing them, which makes an entry neither new nor corrected.
 */
export function withoutCounts(text: string): string {
  return text.replace(COUNTERS, "#");
}

/** The hashes of title and body together; empty when the entry has neither. */
export function textKeyOf({ title, body }: Identity): string {
  return title || body ? `${title}.${body}` : "";
}

/** The keys stored in the `seen` table, by which an entry is recognised if it returns after leaving its feed. */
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

/**
 * A key that copies of one article in different feeds share. Null when the entry has no link or no text. `url` is the
 * entry's link: a redirect link counts as its target, on any host when there is a title that has to agree too.
 */
export function articleKeyOf({ link, title, body }: Identity, url: string | null): string | null {
  if (!link || !(title || body)) return null;
  const target = url && redirectTarget(url, title !== "");
  return (target && target !== url ? shortHash(canonicalLink(target)) : link) + (title || body);
}

export function serializeIdentity({ guid, link, title, body, date, dateIsPublished }: Identity): string {
  return `${guid}.${link}.${title}.${body}.${date.toString(36)}${dateIsPublished ? "" : ".u"}`;
}

export function parseIdentity(stored: string): Identity {
  const [guid = "", link = "", title = "", body = "", date = "0", updatedFlag] = stored.split(".");
  return { guid, link, title, body, date: Number.parseInt(date, 36), dateIsPublished: !updatedFlag };
}

function shortHash(text: string | null): string {
  return text ? hash("sha1", text, "base64url").slice(0, 8) : "";
}
