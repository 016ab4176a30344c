import type { OptionValues } from "./table.ts";

/** The options of a follow that differ from the defaults, stored as JSON in `follows.options`. table.ts declares them. */
export type FollowOptions = Partial<OptionValues>;

export function readOptions(stored: string | null): FollowOptions {
  return stored ? (JSON.parse(stored) as FollowOptions) : {};
}
