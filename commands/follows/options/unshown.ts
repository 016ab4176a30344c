import type { Block } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { PLATFORM_TRAITS } from "../../../src/chat/traits.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { hasCard } from "../../../src/posts/card/pictures.ts";

/** Says which of `color` and `image` will not show in this channel or style, when `changes` bear on that. */
export function unshownOptions({ platform }: ChannelRef, options: FollowOptions, changes: FollowOptions): Block[] {
  const { color, image, style, digest } = options;
  const isAffected = (key: "color" | "image"): boolean => [key, "style", "digest"].some((name) => name in changes);
  const cardless = digest ? "a digest" : hasCard(options) ? null : `style:${style}`;
  const notes: string[] = [];
  if (color && !PLATFORM_TRAITS[platform].coloredCards) {
    if (changes.color) notes.push("The color will not show: posts here have no colored bar.");
  } else if (color && cardless && isAffected("color")) {
    notes.push(`The color will not show: ${cardless} has no card, and so no bar.`);
  }
  if (image === "page" && cardless && isAffected("image")) {
    notes.push(`image:page has no effect: ${cardless} has no card to show a picture in.`);
  }
  if (image === "no" && style === "link" && !digest && isAffected("image")) {
    notes.push("With image:no, links get no preview, since a preview would show the picture.");
  }
  return notes.map((text) => ({ kind: "note", text }));
}
