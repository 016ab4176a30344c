import type { PlatformName } from "../chat/refs.ts";
import { PLATFORM_TRAITS } from "../chat/traits.ts";
import { emojify } from "../text/emoji-names.ts";
import type { OptionValues } from "./table.ts";

/** The options of a follow that differ from the defaults, stored as JSON in `follows.options`. table.ts declares them. */
export type FollowOptions = Partial<OptionValues>;

/** Marks options whose filters name an emoji in colons, for `rulesOf`. A symbol, so that it is never stored. */
export const NAMES_EMOJI = Symbol("names emoji");

/** Pass the channel's `platform` when the options are to be shown or applied, and not when they are to be stored again. */
export function readOptions(stored: string | null, platform?: PlatformName | null): FollowOptions {
  const options = stored ? (JSON.parse(stored) as FollowOptions) : {};
  if (!platform || !PLATFORM_TRAITS[platform].namesEmoji) return options;
  const { name, text, include, exclude, mentionFor } = options;
  const inFilters = [include, exclude, mentionFor].some((list) => list && emojify(list) !== list);
  return {
    ...options,
    ...(name && { name: emojify(name) }),
    ...(text && { text: emojify(text) }),
    ...(inFilters && { [NAMES_EMOJI]: true }),
  };
}
