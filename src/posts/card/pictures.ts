import type { Card } from "../../chat/message.ts";
import type { Picture } from "../../chat/picture.ts";
import type { FollowOptions } from "../../options/options.ts";
import type { EntriesTable } from "../../store/tables/feeds.ts";

/** The pictures that an entry's card has under a follow's option `image`. */
export function cardPictures(
  { image, pictures, pagePictures }: Pick<EntriesTable, "image" | "pictures" | "pagePictures">,
  options: FollowOptions,
  sensitive: boolean,
): Pick<Card, "image" | "pictures"> {
  if (options.image === "no" || sensitive) return { image: null };
  const stored = image ? pictures : options.image === "page" ? pagePictures : null;
  const all = stored ? (JSON.parse(stored) as Picture[]) : image ? [{ url: image }] : [];
  return all[0] ? { image: all[0].url, pictures: all } : { image: null };
}

/**
 * What stands for a sensitive entry's pictures. Neither an embed nor an image block can be a spoiler. The link leads to
 * the entry, where the publisher covers them, since a platform may preview the address of a picture's file.
 */
export function coveredPictureLinks(
  { image, pictures, link }: Pick<EntriesTable, "image" | "pictures" | "link">,
  options: FollowOptions,
): NonNullable<Card["links"]> {
  if (!image || !link || options.image === "no") return [];
  const count = pictures ? (JSON.parse(pictures) as Picture[]).length : 1;
  return [{ text: count > 1 ? "Sensitive pictures" : "Sensitive picture", url: link }];
}

/** Whether a card would show the picture of its entry's page, and that page has not been read. */
export function lacksPagePicture(
  { image, pagePictures }: Pick<EntriesTable, "image" | "pagePictures">,
  options: FollowOptions,
  sensitive: boolean,
): boolean {
  return options.image === "page" && !image && pagePictures === null && !sensitive && hasCard(options);
}

/** Whether a follow's style has a card, which holds the pictures and the colour. */
export function hasCard({ style }: FollowOptions): boolean {
  return style !== "compact" && style !== "link";
}
