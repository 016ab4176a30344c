import type { Directory } from "../../../src/chat/directory.ts";
import type { Span } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { FollowOptions } from "../../../src/options/options.ts";

export interface Circumstances {
  channel: ChannelRef;
  directory: Directory;
  present: FollowOptions;
}

/** A value, or a sentence that says what is wrong with what was typed. */
export type Reading<Value> = { value: Value } | { error: string };

/** One option of a follow, as `/follow`, the forms, the panel and the notices all know it. */
export interface FollowOption<Key extends keyof FollowOptions = keyof FollowOptions> {
  name: string;
  key: Key;
  description: string;
  /** A right value. */
  example: string;
  maxLength: number;
  /** What autocomplete offers. */
  suggestions?: string[];
  /** An undefined value is the default. Never given an empty text or a word that clears. */
  read(typed: string, circumstances: Circumstances): Reading<FollowOptions[Key]> | Promise<Reading<FollowOptions[Key]>>;
  /** A value as a person would type it. */
  write(value: NonNullable<FollowOptions[Key]>): string;
  show(value: NonNullable<FollowOptions[Key]>): Span[];
  /** Said when it goes back to the default. */
  cleared: string;
}

export function option<Key extends keyof FollowOptions>(definition: FollowOption<Key>): FollowOption {
  return definition;
}
