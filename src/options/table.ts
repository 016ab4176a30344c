import type { OptionDefinition } from "./definition.ts";
import { CHECK_OPTIONS } from "./definitions/checks.ts";
import { CONTENT_OPTIONS } from "./definitions/content.ts";
import { DELIVERY_OPTIONS } from "./definitions/delivery.ts";
import { FILTER_OPTIONS } from "./definitions/filters.ts";
import { LOOK_OPTIONS } from "./definitions/look.ts";

/**
 * Every option of a follow. An entry in definitions/ is all that it takes to add one to the type `FollowOptions`, to
 * `/follow`, to the help and to the panel's forms. Each key is stored in the JSON of `follows.options`, so it must
 * never change.
 */
const DEFINITIONS = { ...FILTER_OPTIONS, ...DELIVERY_OPTIONS, ...LOOK_OPTIONS, ...CONTENT_OPTIONS, ...CHECK_OPTIONS };

type Definitions = typeof DEFINITIONS;

/** The type of each option's value, by key. */
export type OptionValues = { [Key in keyof Definitions]: Parameters<Definitions[Key]["format"]>[0] };

export type FollowOption = OptionDefinition<unknown> & { key: keyof Definitions };

export const FOLLOW_OPTIONS = Object.entries(DEFINITIONS).map(([key, definition]) => ({
  ...definition,
  key,
})) as readonly FollowOption[];

/** The options that a channel can have as defaults, and that can be applied to all its follows. */
export const SHARED_OPTIONS = FOLLOW_OPTIONS.filter(({ perFeed }) => !perFeed);
