import type { ImageBlock, KnownBlock } from "@slack/web-api";
import type { Card } from "../../../src/chat/message.ts";
import { type Picture, picturesOf } from "../../../src/chat/picture.ts";
import { plainTextElement, webUrl } from "./text.ts";

type Image = Pick<ImageBlock, "type" | "alt_text"> & { image_url: string };

const MAX_ALT = 400;
const MIN_WIDE_PX = 400;
/** Width by height. A thumbnail is cropped to a square, which takes little from a picture below this. */
const MIN_WIDE_RATIO = 1.2;
/** Slack documents PNG, JPEG and GIF for image blocks. Another type can make it refuse the message. */
const UNSUPPORTED = /\.(?:webp|avif)(?:$|\?)/i;
const SIZE_IN_URL = /[-_/=](\d{2,4})x(\d{2,4})(?=$|[-_./&])/;

/** A card's pictures: one thumbnail beside its text, or else image blocks under it. */
export function renderPictures(card: Card, hasText: boolean): { thumbnail?: Image; blocks: KnownBlock[] } {
  const usable = picturesOf(card).filter(({ url }) => webUrl(url));
  const toImage = ({ url, alt }: Picture): Image => ({
    type: "image",
    image_url: webUrl(url) ?? url,
    alt_text: plainTextElement(alt ?? card.title ?? card.feed, alt ? MAX_ALT : 200).text,
  });
  const [lead] = usable;
  if (!lead) return { blocks: [] };
  const supported = usable.filter(({ url }) => !UNSUPPORTED.test(url));
  if (supported.length > 1) return { blocks: supported.map(toImage) };
  if (!hasText && card.pictures && supported[0] !== lead) return { blocks: [asThumbnail(toImage(lead))] };
  // A card that release 0.1.0 stored has no `pictures`, and had a thumbnail.
  const isBlock = !hasText || (card.pictures && supported[0] === lead && isWide(lead, card));
  return isBlock ? { blocks: [toImage(lead)] } : { thumbnail: toImage(lead), blocks: [] };
}

/** A picture beside its alt text. Slack posts a message even if it cannot download a thumbnail. */
export function asThumbnail(image: Image): KnownBlock {
  return { type: "section", text: plainTextElement(image.alt_text, MAX_ALT), accessory: image };
}

/** Of pictures without a known size, most are wide, but an episode's cover is square. */
function isWide(picture: Picture, { audio }: Card): boolean {
  const named = SIZE_IN_URL.exec(picture.url)?.slice(1).map(Number) ?? [];
  const [width, height] = picture.width ? [picture.width, picture.height] : named;
  if (width && width < MIN_WIDE_PX) return false;
  return width && height ? width / height >= MIN_WIDE_RATIO : !audio;
}
