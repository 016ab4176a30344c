// Which entries show several pictures: photo posts and galleries do, and illustrated articles do not.
import { MAX_PICTURES, type Picture } from "../../../chat/picture.ts";
import { MAX_URL } from "../../../chat/size.ts";
import type { Attributes } from "../../../text/walk-html.ts";
import { attachedPicture, enlarged, picturesIn } from "./picture.ts";

/** An entry with more characters of text than this is an article. */
const MAX_CAPTION = 700;
/** How many pictures are looked at. Some will be other sizes of an earlier one. */
const CANDIDATES = 12;
/** A picture that is declared narrower than this is a logo or a button. */
const MIN_WIDTH_PX = 150;
const GALLERY = /class=["'][^"'<>]{0,200}(?:gallery|photoset|carousel|slideshow)/i;
/** How an article's excerpt ends. WordPress attaches all of the article's illustrations to it. */
const EXCERPT = /\[(?:…|&#8230;|&hellip;|\.{3})\]|more-link|read-more|>(?:continue reading|read more)/i;
/** What the names of one picture's sizes differ in. */
const SIZE_IN_NAME =
  /(?:^|[-_.@])(?:\d{2,4}x\d{2,4}|[wh]\d{3,4}|\d{3,4}(?:w|px)|\dx|scaled|thumb(?:nail)?|small|medium|large|full|orig(?:inal)?)(?=$|[-_.])/g;

/** The lead picture, and after it the other pictures of a photo post or of a gallery that opens the entry. */
export function galleryOf(
  lead: Picture,
  attached: Attributes[],
  base: string | null,
  html: string,
  bodyBase: string | null,
): Picture[] {
  const files = attached.filter(({ separate }) => separate).slice(0, CANDIDATES);
  const first = html.indexOf("<img");
  const hasSeveralInText = first >= 0 && html.includes("<img", first + 1);
  if (files.length < 2 && !hasSeveralInText) return [lead];

  const isPhotoPost = isCaption(html) && !EXCERPT.test(html);
  let pictures = isPhotoPost ? distinct(files.flatMap((file) => attachedPicture(file, base) ?? [])) : [];
  const opensWithGallery = (): boolean => GALLERY.test(html.slice(Math.max(0, first - 1000), first));
  if (pictures.length < 2 && hasSeveralInText && (isPhotoPost || opensWithGallery()))
    pictures = distinct(picturesIn(html, bodyBase, CANDIDATES, MAX_CAPTION));
  // A lead picture that is none of them is most often the first under another name.
  const twin = pictures.find((picture) => isSamePicture(picture, lead)) ?? pictures[0];
  return [lead, ...pictures.filter((picture) => picture !== twin)].slice(0, MAX_PICTURES);
}

/** Stops counting early, so that a long article costs no more than a caption. */
function isCaption(html: string): boolean {
  let length = 0;
  for (let at = 0; length <= MAX_CAPTION; ) {
    const tag = html.indexOf("<", at);
    length += html.slice(at, tag < 0 ? undefined : tag).trim().length;
    at = tag < 0 ? 0 : html.indexOf(">", tag) + 1;
    if (at === 0) break;
  }
  return length <= MAX_CAPTION;
}

function distinct(pictures: Picture[]): Picture[] {
  const kept: Picture[] = [];
  for (const picture of pictures.map(enlarged)) {
    if ((picture.width ?? Infinity) < MIN_WIDTH_PX || picture.url.length > MAX_URL) continue;
    if (!kept.some((earlier) => isSamePicture(earlier, picture))) kept.push(picture);
    if (kept.length > MAX_PICTURES) break;
  }
  return kept;
}

/** One camera's photos have the same shape and size, whereas one picture's sizes have the same shape only. */
function isSamePicture(one: Picture, other: Picture): boolean {
  const shape = ({ width = Number.NaN, height = Number.NaN }: Picture): number => width / height;
  const isScaled = one.width !== other.width && Math.abs(shape(one) - shape(other)) < 0.01;
  return isScaled || nameOf(one.url) === nameOf(other.url);
}

/** A file's name without its size and type. A script that serves pictures is told apart by its whole address. */
function nameOf(url: string): string {
  const path = url.split("?", 1)[0] ?? url;
  const [file = "", folder = ""] = path.toLowerCase().split("/").reverse();
  const name = /^(.*)\.(?:jpe?g|png|gif|webp|avif)$/.exec(file)?.[1];
  if (name === undefined) return url.replace(/[?&](?:w|h|width|height|size|resize|fit|quality)=[^&]*/g, "");
  return name.replace(SIZE_IN_NAME, "") || folder;
}
