import { hash } from "node:crypto";
import { printable } from "../../text/characters.ts";
import { truncate } from "../../text/truncate.ts";
import { resolveLink } from "../../text/url/links.ts";
import type { Attributes } from "../../text/walk-html.ts";
import type { Entry } from "../feed.ts";
import { parseDate } from "./dates.ts";
import { firstPicture, picture } from "./fields/image.ts";
import { describePicture, summarise } from "./fields/summary.ts";
import { plainTitle } from "./fields/title.ts";

type Candidates = (string | undefined)[];

/** What an item says, in any format. Each list has the best candidate first. */
export interface Item {
  id: string | undefined;
  title: string | undefined;
  links: Candidates;
  published: Candidates;
  updated: Candidates;
  authors: Candidates;
  categories: Candidates;
  /** HTML without NULs or halves of surrogate pairs, the one meant as a summary first. */
  bodies: Candidates;
  /** Attached files, with `url` and any of `type`, `medium`, `width`, `height` and `duration`. */
  media: Attributes[];
  /** Shown when the item has no picture of its own. */
  artwork: string | undefined;
  /** What the item's links resolve against. */
  base: string | null;
  /** Set when the document says what the links in the bodies resolve against. */
  bodyBase: string | null;
}

const EXTENSIONS = {
  image: /\.(?:jpe?g|png|gif|webp|avif)(?:$|\?)/i,
  audio: /\.(?:mp3|m4[ab]|aac|og[ga]|opus|flac|wav)(?:$|\?)/i,
};

export function hashItem(raw: string | Buffer): string {
  return hash("sha1", raw, "base64url").slice(0, 16);
}

export function toEntry(item: Item, rawHash: string): Entry {
  const title = plainTitle(item.title);
  const link = firstOf(item.links, (candidate) => resolveLink(candidate, item.base));
  const base = item.bodyBase ?? link ?? item.base;
  const bodies = item.bodies.filter((body): body is string => Boolean(body));
  const html = bodies.reduce((fullest, body) => (body.length > fullest.length ? body : fullest), "");
  const attached = (kind: keyof typeof EXTENSIONS): Attributes[] => item.media.filter((file) => isKind(file, kind));
  return {
    id: printable(item.id ?? "").trim() || null,
    title,
    link,
    published: firstOf(item.published, parseDate),
    updated: firstOf(item.updated, parseDate),
    author: truncate(distinct(item.authors, personName).join(", "), 200) || null,
    summary: firstOf(bodies, (body) => summarise(body, title)) ?? describePicture(html, title),
    image:
      firstOf(attached("image"), (file) => picture(file, item.base)) ??
      firstOf(bodies, (body) => firstPicture(body, base)) ??
      picture({ url: item.artwork }, item.base),
    audio: firstOf(attached("audio"), (file) => {
      const url = resolveLink(file.url, item.base);
      return url ? { url, seconds: parseDuration(file.duration) } : null;
    }),
    categories: distinct(item.categories, (category) => plainTitle(category?.slice(0, 200))),
    html,
    base,
    rawHash,
  };
}

function firstOf<Candidate, Value>(
  candidates: Candidate[],
  read: (candidate: Candidate) => Value | null,
): Value | null {
  for (const candidate of candidates) {
    const value = read(candidate);
    if (value !== null) return value;
  }
  return null;
}

function distinct(candidates: Candidates, read: (candidate: string | undefined) => string | null): string[] {
  if (candidates.length === 0) return [];
  return [...new Set(candidates.slice(0, 100).map(read))].filter((value) => value !== null);
}

function isKind({ url = "", type = "", medium }: Attributes, kind: keyof typeof EXTENSIONS): boolean {
  const stated = medium ?? /^(?:image|audio|video)/i.exec(type)?.[0].toLowerCase();
  // WordPress labels every enclosure that it does not know as audio.
  if (EXTENSIONS.image.test(url)) return kind === "image";
  return stated ? stated === kind : EXTENSIONS[kind].test(url);
}

/** RSS asks for `mail@example.com (Name)`. The name is enough, and a mail address alone is not shown. */
function personName(written: string | undefined): string | null {
  const name = plainTitle(written?.slice(0, 1000))
    ?.replace(/^\S+@\S+ ?\((.+)\)$/, "$1")
    .replace(/(?:^| |(?=[<(]))[<(]?(?:mailto:)?[\w.+-]+@[\w-]+\.[\w.-]+[>)]?/g, "")
    .replace(/^by:? |[;,]$/gi, "")
    .replace(/^"([^"]*)"$/, "$1")
    .trim();
  return name && /[\p{L}\p{N}]/u.test(name) && !/^(?:unknown|null|undefined|none)$/i.test(name) ? name : null;
}

function parseDuration(written: string | undefined): number | null {
  const [, clock, minutes] = /^\s*(\d{1,6}(?::\d{1,2}){0,2})(?:\.\d+)?\s*(min\w*)?\s*$/.exec(written ?? "") ?? [];
  const total = clock?.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  return total ? total * (minutes ? 60 : 1) : null;
}
