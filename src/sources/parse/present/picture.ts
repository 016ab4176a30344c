import type { Picture } from "../../../chat/picture.ts";
import { oneLine, printable } from "../../../text/characters.ts";
import { truncate } from "../../../text/truncate.ts";
import { type Attributes, walkHtml } from "../../../text/walk-html.ts";
import { AVATAR, NETWORK_ICON, SHARE_LINK, THUMBNAILS } from "../../site-rules/entries.ts";
import { imageUrl, isDecoration } from "../fields/image.ts";

/** An attached picture up to this width is a thumbnail. */
const THUMBNAIL_PX = 150;
/** Of several sizes, the first of at least this width is taken. The largest may be more than a platform downloads. */
const WIDE_ENOUGH_PX = 1000;
/** How far before the first picture the link or share bar around it may begin. */
const LOOK_BACK = 600;
const MAX_ALT = 400;
const PIXELS = /^[1-9]\d{1,4}(?:px)?$/;
const EMPTY_ALT = /^(?:image|photo|picture|\S+\.(?:jpe?g|png|gif|webp))$/i;
const PLACEHOLDER =
  /\/(?:[\w-]{0,40}[-_.])?(?:placeholder|lazy(?:[-_]?load)?|lqip)(?:[-_.][\w-]{0,20})?\.(?:gif|png|jpe?g|webp)(?:$|\?)|\/(?:loading|loader|spinner|gr[ae]y|dummy|empty|trans)\.(?:gif|png)(?:$|\?)|\/plugins\/[\w-]{0,40}(?:lazy|shar|social)/i;
const SHARE_CLASS =
  /(?:^|[\s_-])(?:share(?:daddy|bar|this)?|sharing|sociable|social[-_](?:icons?|links?|buttons?)|addtoany|feedflare)(?:$|[\s_-])/i;
/** A lazy picture, and its copy for browsers without script. */
const NOSCRIPT_COPY = /^<img\s[^<>]*>\s*<noscript>\s*(<img\s[^<>]*>)/i;
const SHARE_LABEL = /^(?:share|tweet|pin it|(?:share|tweet|e-?mail) (?:this|on|via|to|with)\b.{0,25})$/i;
const LAZY_SOURCE = /^(?:data-(?:[\w-]*src|original|lazy(?:load)?|echo)|(?:zoom)?file|(?:lazy|real|original)[-_]?src)$/;
/** These hold the real picture on some sites, and on others an original that is too large to show. */
const OTHER_SOURCE = /^data-(?:url|image|img|full(?:-url)?|orig-file)$/;
const LAZY_SOURCE_SET = /^data-(?:[\w-]+-)?srcset$/;

/** The picture that stands for an entry: an attached one, unless that is a thumbnail and the text has a real one. */
export function leadPicture(
  attached: Attributes[],
  base: string | null,
  bodies: string[],
  bodyBase: string | null,
): Picture | null {
  let thumbnail: Picture | null = null;
  for (const file of attached) {
    const picture = attachedPicture(file, base);
    if (!picture) continue;
    if ((Number(file.width) || Infinity) > THUMBNAIL_PX && originalOf(picture.url) === picture.url) return picture;
    thumbnail ??= picture;
  }
  for (const body of bodies) {
    const [picture] = picturesIn(body, bodyBase, 1);
    if (picture) return enlarged(picture);
  }
  return thumbnail && enlarged(thumbnail);
}

export function attachedPicture(file: Attributes, base: string | null): Picture | null {
  const url = realUrl(file, base);
  return url ? describePicture(url, file) : null;
}

/** A picture with the size and alt text in these attributes. A size such as `100%` and a file's name say nothing. */
function describePicture(url: string, { width, height, alt }: Attributes): Picture {
  const picture: Picture = { url };
  if (width && PIXELS.test(width)) picture.width = Number.parseInt(width, 10);
  if (height && PIXELS.test(height)) picture.height = Number.parseInt(height, 10);
  const text = alt && oneLine(printable(alt.slice(0, 2 * MAX_ALT).toWellFormed()));
  if (text && !EMPTY_ALT.test(text)) picture.alt = truncate(text, MAX_ALT);
  return picture;
}

/** The original of a thumbnail, whose declared size then no longer holds. */
export function enlarged(picture: Picture): Picture {
  const url = originalOf(picture.url);
  return url === picture.url ? picture : describePicture(url, { alt: picture.alt });
}

function originalOf(url: string): string {
  return THUMBNAILS.reduce((larger, [thumbnail, original]) => larger.replace(thumbnail, original), url);
}

function realUrl(file: Attributes, base: string | null): string | null {
  const url = file.url ? imageUrl(file, base) : null;
  return url && !PLACEHOLDER.test(url) && !NETWORK_ICON.test(url) && !AVATAR.test(url) ? url : null;
}

/** The first `max` pictures of a body. The search ends after `maxText` characters of text. */
export function picturesIn(html: string, base: string | null, max: number, maxText = Infinity): Picture[] {
  const first = html.search(/<(?:img|video)\s/i);
  if (first < 0) return [];
  const copy = NOSCRIPT_COPY.exec(html.slice(first, first + 5000))?.[1];
  const found = copy ? picturesIn(copy, base, 1) : [];
  if (found.length === max) return found;
  let textLength = 0;
  let shareBar: { name: string; depth: number } | null = null;
  /** The `srcset` of the first `<source>` of the current `<picture>`. */
  let sourceSet: string | undefined;
  const before = html.slice(Math.max(0, first - LOOK_BACK), first);
  const isEnclosed =
    /shar|socia|addtoany|feedflare|<source/i.test(before) ||
    SHARE_LINK.test(before.slice(before.lastIndexOf("href=") + 6));
  walkHtml(html.slice(isEnclosed ? html.indexOf("<", first - before.length) : first), {
    open(name, attributes) {
      if (shareBar) shareBar.depth += Number(name === shareBar.name);
      else if (name === "img" || name === "video") {
        const url = isDecoration(attributes) ? null : sourceOf(name, attributes, sourceSet, base);
        if (url) found.push(describePicture(url, attributes));
      } else if (name === "source") sourceSet ??= attributes["data-srcset"] ?? attributes.srcset;
      else if (isShareBar(name, attributes)) shareBar = { name, depth: 1 };
      return found.length === max;
    },
    text(text) {
      textLength += text.trim().length;
      return textLength > maxText;
    },
    close(name) {
      if (name === "picture") sourceSet = undefined;
      if (name === shareBar?.name && --shareBar.depth === 0) shareBar = null;
      return false;
    },
  });
  return found;
}

function isShareBar(name: string, { href = "", class: classes = "" }: Attributes): boolean {
  return (
    (name === "a" && SHARE_LINK.test(href)) ||
    (/^(?:a|div|p|ul|span)$/.test(name) && SHARE_CLASS.test(classes) && !/\b(?:has|with)-/.test(classes))
  );
}

function sourceOf(
  name: string,
  attributes: Attributes,
  sourceSet: string | undefined,
  base: string | null,
): string | null {
  const { src, srcset, poster, width, height } = attributes;
  if (SHARE_LABEL.test(attributes.alt ?? "")) return null;
  const names = Object.keys(attributes);
  const named = (pattern: RegExp): (string | undefined)[] =>
    names.filter((key) => pattern.test(key)).map((key) => attributes[key]);
  // An attribute without a slash may hold an id.
  const lazy = [attributes["data-src"], ...named(LAZY_SOURCE).filter((url) => url?.includes("/"))].concat(
    named(LAZY_SOURCE_SET).map(bestOf),
  );
  // The size of a one-pixel placeholder says nothing of the picture behind it.
  const size = width === "1" && lazy.some(Boolean) ? {} : { width, height };
  // Browsers ignore `src` beside a `srcset` of widths, so one from another folder is a placeholder.
  const isForeign = srcset?.endsWith("w") && src && !srcset.includes(src.slice(0, src.lastIndexOf("/") + 1));
  const isLazy = isForeign || /lazy/i.test(attributes.class ?? "");
  const sources =
    name === "video"
      ? [poster]
      : [...lazy, isLazy ? bestOf(srcset) : undefined, src, ...named(OTHER_SOURCE).filter((url) => url?.includes("/"))];
  for (const url of sources) {
    const real = realUrl({ url, ...size }, base);
    if (real) return real;
  }
  return realUrl({ url: bestOf(srcset), ...size }, base) ?? realUrl({ url: bestOf(sourceSet), ...size }, base);
}

/** An address in a `srcset` may have commas of its own, so candidates are parted only after a size or before a space. */
function bestOf(sourceSet: string | undefined): string | undefined {
  if (!sourceSet) return undefined;
  const candidates = sourceSet
    .slice(0, 10_000)
    .split(/,\s|(?<=\s[\d.]{1,6}[wx]),/)
    .map((candidate) => candidate.trim().split(/\s+/))
    .map(([url, size = "1"]) => ({ url, size: Number.parseFloat(size) }))
    .sort((one, other) => one.size - other.size);
  return (candidates.find(({ size }) => size >= WIDE_ENOUGH_PX) ?? candidates.at(-1))?.url;
}
