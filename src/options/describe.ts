import type { Span } from "../chat/message.ts";
import type { FollowOptions } from "./options.ts";
import { FOLLOW_OPTIONS, type FollowOption } from "./table.ts";

/** An option's value as a user would type it. Empty for the default. */
export function formatOption(option: FollowOption, options: FollowOptions): string {
  const value = options[option.key];
  return value === undefined ? "" : option.format(value);
}

/** One phrase for each option that `options` sets, or resets with `undefined`, joined by dots. */
export function describeOptions(options: FollowOptions): Span[] {
  // After "pings nobody", the phrase for resetting `mentionFor`, "pings for every post", would mislead.
  const stopsPinging = "mentions" in options && !options.mentions;
  return FOLLOW_OPTIONS.filter(({ key }) => key in options && !(stopsPinging && key === "mentionFor"))
    .flatMap((option) => {
      const value = options[option.key];
      return [" · ", ...(value === undefined ? [option.cleared] : option.describe(value))];
    })
    .slice(1);
}
