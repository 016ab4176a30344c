import { hash } from "node:crypto";
import { printable } from "../../text/characters.ts";
import { truncate } from "../../text/truncate.ts";
import { resolveLink } from "../../text/url/links.ts";
import type { Attributes } from "../../text/walk-html.ts";
import type { Entry, FrozenReading } from "../feed.ts";
import { parseDate } from "./dates.ts";
import { firstImage, imageUrl } from "./fields/image.ts";
import { imageCaption, summarise } from "./fields/summary.ts";
import { plainTitle } from "./fields/title.ts";
import { attachedVideo } from "./fields/video.ts";
import { aggregatorLinks } from "./present/aggregator.ts";
import { readBrackets } from "./present/brackets.ts";
import { galleryOf } from "./present/gallery.ts";
import { leadPicture } from "./present/picture.ts";
import { hasWarning, isRatedSensitive } from "./present/sensitive.ts";
import { type Body, cleanSummary } from "./present/summary.ts";
import { mayNameZone, parseZonedDate } from "./present/zones.ts";

type Candidates = (string | undefined)[];

/** The fields of an entry as the XML or JSON gives them, before clean-up. Each list has the best candidate first. */
export interface RawEntry {
  id: string | undefined;
  title: string | undefined;
  links: Candidates;
  published: Candidates;
  updated: Candidates;
  authors: Candidates;
  categories: Candidates;
  /** HTML without NULs or lone surrogates. The body that is meant as a summary comes first. */
  bodies: Candidates;
  /**
   * Attached files, with `url` and any of `type`, `medium`, `width`, `height`, `duration` and `alt`. `separate` marks
   * one that is no thumbnail or other version of a file.
   */
  media: Attributes[];
  /** The URLs of the attached files of any type, without thumbnails. Called only for an entry without a link. */
  attachments(): Candidates;
  /** The URLs that the feed gives for the entry's comments, and for the article that it is about. */
  comments: string | undefined;
  article: string | undefined;
  /** The values of the ratings and flags by which feeds mark adult content. */
  ratings: Candidates;
  /** The feed's podcast artwork, shown when the entry has no image of its own. */
  artwork: string | undefined;
  /** The base URL for the entry's links. */
  base: string | null;
  /** The base URL for links in `bodies`, when the document gives one with `xml:base`. */
  bodyBase: string | null;
}

/** Matches only a body in which `identify` finds text, and so does not look at the image. */
const HAS_TEXT = /(?:^|>)\s*[^\s<]/;

const EXTENSIONS = {
  image: /\.(?:jpe?g|png|gif|webp|avif)(?:$|\?)/i,
  audio: /\.(?:mp3|m4[ab]|aac|og[ga]|opus|flac|wav)(?:$|\?)/i,
};

/** An entry's `rawHash`. It is stored, so it must not change. */
export function rawHashOf(raw: string | Buffer): string {
  return hash("sha1", raw, "base64url").slice(0, 16);
}

/**
 * Reads an entry in two steps. Its id, title, `html`, audio and `frozen` make its identity, and so never change from
 * one release to the next. The rules in present/ then improve what is shown.
 */
export function toEntry(raw: RawEntry, rawHash: string): Entry {
  const title = plainTitle(raw.title);
  const link = firstOf(raw.links, (candidate) => resolveLink(candidate, raw.base));
  const base = raw.bodyBase ?? link ?? raw.base;
  const sources = raw.bodies.filter((body): body is string => Boolean(body));
  const html = sources.reduce((longest, body) => (body.length > longest.length ? body : longest), "");
  const attached = (kind: keyof typeof EXTENSIONS): Attributes[] => raw.media.filter((file) => isKind(file, kind));
  const images = attached("image");
  const artwork = (): string | null => imageUrl({ url: raw.artwork }, raw.base);
  const summaries: (string | null)[] = [];
  const opening = firstOf(sources, (body) => {
    summaries.push(summarise(body, title));
    return summaries.at(-1) ?? null;
  });
  const frozen: FrozenReading = {
    link,
    published: firstOf(raw.published, parseDate),
    updated: firstOf(raw.updated, parseDate),
    summary: opening ?? imageCaption(html, title),
    image: HAS_TEXT.test(html)
      ? null
      : (firstOf(images, (file) => imageUrl(file, raw.base)) ??
        firstOf(sources, (body) => firstImage(body, base)) ??
        artwork()),
  };

  const bodies = sources.map((source, index): Body => {
    const read = opening && /[[{]/.test(opening) ? readBrackets(source) : source;
    return { html: read, summary: read === source ? summaries[index] : undefined };
  });
  const summary = opening === null ? frozen.summary : cleanSummary(bodies, title, link);
  const categories = distinct(raw.categories, (category) => plainTitle(category?.slice(0, 200)));
  const audio = firstOf(attached("audio"), (file) => {
    const url = resolveLink(file.url, raw.base);
    return url ? { url, seconds: parseDuration(file.duration) } : null;
  });
  const sensitive = isRatedSensitive(raw.ratings, html) || hasWarning({ title, summary: opening, categories });
  const { commentsUrl, articleUrl } = aggregatorLinks(raw, link, html);
  const texts = bodies.map((body) => body.html);
  const lead = leadPicture(images, raw.base, texts, base);
  const pictures = lead ? galleryOf(lead, images, raw.base, texts[sources.indexOf(html)] ?? "", base) : [];
  return {
    id: printable(raw.id ?? "").trim() || null,
    title,
    link: link ?? audio?.url ?? firstOf(raw.attachments(), (url) => resolveLink(url, raw.base)),
    published: raw.published.some(mayNameZone) ? firstOf(raw.published, parseZonedDate) : frozen.published,
    updated: raw.updated.some(mayNameZone) ? firstOf(raw.updated, parseZonedDate) : frozen.updated,
    author: truncate(distinct(raw.authors, personName).join(", "), 200) || null,
    summary,
    image: lead?.url ?? artwork(),
    pictures: pictures.length > 1 || lead?.alt || lead?.width || lead?.height ? pictures : undefined,
    audio,
    videoUrl: audio ? undefined : attachedVideo(raw.media, raw.base),
    categories,
    html,
    base,
    rawHash,
    commentsUrl,
    articleUrl,
    sensitive,
    frozen,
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
  const declared = medium ?? /^(?:image|audio|video)/i.exec(type)?.[0].toLowerCase();
  // WordPress labels every enclosure that it does not know as audio.
  if (EXTENSIONS.image.test(url)) return kind === "image";
  return declared ? declared === kind : EXTENSIONS[kind].test(url);
}

/** RSS writes an author as `mail@example.com (Name)`. This keeps the name, and never shows an e-mail address. */
function personName(text: string | undefined): string | null {
  const name = plainTitle(text?.slice(0, 1000))
    ?.replace(/^\S+@\S+ ?\((.+)\)$/, "$1")
    .replace(/(?:^| |(?=[<(]))[<(]?(?:mailto:)?[\w.+-]+@[\w-]+\.[\w.-]+[>)]?/g, "")
    .replace(/^by:? |[;,]$/gi, "")
    .replace(/^"([^"]*)"$/, "$1")
    .trim();
  return name && /[\p{L}\p{N}]/u.test(name) && !/^(?:unknown|null|undefined|none)$/i.test(name) ? name : null;
}

function parseDuration(text: string | undefined): number | null {
  const [, clock, minutes] = /^\s*(\d{1,6}(?::\d{1,2}){0,2})(?:\.\d+)?\s*(min\w*)?\s*$/.exec(text ?? "") ?? [];
  const total = clock?.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  return total ? total * (minutes ? 60 : 1) : null;
}
