import type { ChannelInfo, Directory } from "../chat/directory.ts";
import type { Span } from "../chat/message.ts";
import type { ChannelRef } from "../chat/refs.ts";
import type { Settings } from "../settings/settings.ts";
import type { Section } from "./sections.ts";

interface ParseContext<Value> {
  channel: ChannelRef;
  directory: Directory;
  settings: Pick<Settings, "POLL_INTERVAL_MIN">;
  /** The option's value before the change. */
  current: Value | undefined;
}

/**
 * An undefined `value` is the default. `error` is a sentence for the user. With `unavailable`, the channel cannot have
 * the option at all, so an example of how to type it would not help.
 */
type ParseResult<Value> = { value: Value | undefined } | { error: string; unavailable?: true };

/** One option of a follow: all that `/follow`, the panel, its forms and the notices need to know of it. */
export interface OptionDefinition<Value> {
  /** As the user types it. */
  name: string;
  description: string;
  /** A valid value. */
  example: string;
  maxLength: number;
  /** What autocomplete offers. */
  suggestions?: string[];
  /** Never called with an empty text or with "none", which reset any option, unless "none" is among `suggestions`. */
  parse(text: string, context: ParseContext<Value>): ParseResult<Value> | Promise<ParseResult<Value>>;
  /** The inverse of `parse`. */
  format(value: Value): string;
  /** A phrase for the panel and for the notice of a change. */
  describe(value: Value): Span[];
  /** The phrase for a change back to the default. */
  cleared: string;
  /** Its value suits only one feed, so it cannot be a default or be applied to all follows. */
  perFeed?: true;
  /** Its value may hold a `/regular expression/`. */
  takesPattern?: true;
  /** It changes how a post looks, so the answer to a change shows a preview. */
  changesLook?: true;
  field: OptionField;
}

/** An option's field in a form of the panel. */
interface OptionField {
  section: Section["title"];
  /** Puts it at the top of its form. The other fields keep the table's order. */
  first?: true;
  label: string;
  hint?: string;
  multiline?: true;
  /** Makes it a menu: labels by value, the default first. */
  choices?: Record<string, string>;
  /** False hides the field, unless the option is set. `feedUrl` is null for a channel's defaults. */
  appliesTo?(follow: { feedUrl: string | null; channelKind: ChannelInfo["kind"] | undefined }): boolean;
}

export function defineOption<Value>(definition: OptionDefinition<Value>): OptionDefinition<Value> {
  return definition;
}
