import type { Card } from "../chat/message.ts";
import type { Picture } from "../chat/picture.ts";
import type { FollowOptions } from "../options/options.ts";
import type { EntriesTable } from "../store/tables/feeds.ts";

/** The pictures that an entry's card has under a follow's option `image`. */
export function cardPictures(
  { image, pictures, pagePictures }: Pick<EntriesTable, "image" | "pictures" | "pagePictures">,
  options: FollowOptions,
  sensitive: boolean,
): Pick<Card, "image" | "pictures" | "covered"> {
  if (options.image === "no") return { image: null };
  const stored = image ? pictures : options.image === "page" ? pagePictures : null;
  const all = stored ? (JSON.parse(stored) as Picture[]) : image ? [{ url: image }] : [];
  if (!all[0]) return { image: null };
  return sensitive ? { image: null, covered: all.map(({ url }) => url) } : { image: all[0].url, pictures: all };
}
