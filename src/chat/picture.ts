/** A picture with what its feed or page declares of it. The size is in pixels. Stored as JSON in `entries`. */
export interface Picture {
  url: string;
  alt?: string;
  width?: number;
  height?: number;
}

/** As many as Discord joins into one gallery. */
export const MAX_PICTURES = 4;

/** The pictures that a card shows in the open. */
export function picturesOf({ image, pictures }: { image: string | null; pictures?: Picture[] }): Picture[] {
  return image ? (pictures ?? [{ url: image }]).slice(0, MAX_PICTURES) : [];
}
