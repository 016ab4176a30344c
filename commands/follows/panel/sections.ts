import type { ChannelInfo } from "../../../src/chat/directory.ts";
import type { Field } from "../../../src/chat/form.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import { formatOption } from "../../../src/options/describe.ts";
import type { Section } from "../../../src/options/sections.ts";
import { FOLLOW_OPTIONS, type FollowOption } from "../../../src/options/table.ts";
import type { RawOptions } from "../options/parse.ts";

/** A section's options, in the order of its form. */
export function optionsIn({ title }: Section): FollowOption[] {
  const options = FOLLOW_OPTIONS.filter(({ field }) => field.section === title);
  return [...options.filter(({ field }) => field.first), ...options.filter(({ field }) => !field.first)];
}

/** A section's form fields, filled in with `draft`, or else with the follow's current values. */
export function fieldsOf(
  section: Section,
  follow: Follow,
  channelKind: ChannelInfo["kind"] | undefined,
  draft: RawOptions,
): Field[] {
  return optionsIn(section).flatMap((option): Field[] => {
    const { name, field } = option;
    const { label, hint, choices, multiline } = field;
    const value = draft[name] ?? formatOption(option, follow.options);
    if (!value && field.appliesTo?.({ feedUrl: follow.feed.url, channelKind }) === false) return [];
    if (!choices) {
      // A list is stored with a space after each comma, which may have made it longer than the limit.
      const maxLength = Math.max(option.maxLength, value.length);
      return [{ kind: "text", name, label, hint, value, maxLength, multiline, placeholder: option.example }];
    }
    const menu = Object.entries(choices).map(([value, label]) => ({ value, label }));
    return [{ kind: "choice", name, label, required: true, choices: menu, value: value || menu[0]?.value }];
  });
}
