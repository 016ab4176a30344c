import type { Entry } from "../../sources/feed.ts";
import { truncate } from "../../text/truncate.ts";
import { sizeOfEntry } from "./size.ts";

/** What a shortened entry keeps of its title. */
export const SHORT_TITLE = 300;
const SHORT_URL = 2000;

/**
 * Fits what one check writes into `maxBytes`. The newest entries stay whole. Older ones are shortened to what a post
 * needs, so the result can still be somewhat over. `items` are oldest first.
 */
export function withinBudget<Item extends { entry: Entry }>(
  items: readonly Item[],
  maxBytes: number,
): { items: Item[]; bytes: number; shortened: boolean } {
  let [bytes, shortened] = [0, false];
  const fitted = items.toReversed().map((item) => {
    const size = sizeOfEntry(item.entry);
    if (bytes + size <= maxBytes) {
      bytes += size;
      return item;
    }
    const entry = shorten(item.entry);
    bytes += sizeOfEntry(entry);
    shortened = true;
    return { ...item, entry };
  });
  return { items: fitted.reverse(), bytes, shortened };
}

function shorten(entry: Entry): Entry {
  const { title, link, image, audio } = entry;
  const ifShort = (url: string | null): string | null => (url && url.length <= SHORT_URL ? url : null);
  return {
    ...entry,
    title: title && truncate(title, SHORT_TITLE),
    link: ifShort(link),
    image: ifShort(image),
    pictures: undefined,
    audio: audio && ifShort(audio.url) ? audio : null,
    videoUrl: ifShort(entry.videoUrl ?? null) ?? undefined,
    categories: [],
    html: "",
  };
}
