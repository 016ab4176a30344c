import { rowId } from "../../../src/chat/control-id.ts";
import type { ChannelInfo } from "../../../src/chat/directory.ts";
import type { Field } from "../../../src/chat/form.ts";
import type { Span } from "../../../src/chat/message.ts";
import { describeOptions, formatOption } from "../../../src/options/describe.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { SECTIONS, type Section } from "../../../src/options/sections.ts";
import { FOLLOW_OPTIONS, type FollowOption } from "../../../src/options/table.ts";
import { Refusal } from "../../command.ts";
import type { RawOptions } from "../options/parse.ts";

/** A section's options, in the order of its form. */
export function optionsIn({ title }: Section): FollowOption[] {
  const options = FOLLOW_OPTIONS.filter(({ field }) => field.section === title);
  return [...options.filter(({ field }) => field.first), ...options.filter(({ field }) => !field.first)];
}

/** A section's form fields, filled in with `draft`, or else with the current values. `feedUrl` is null for a channel's defaults. */
export function fieldsOf(
  section: Section,
  { options, feedUrl }: { options: FollowOptions; feedUrl: string | null },
  channelKind: ChannelInfo["kind"] | undefined,
  draft: RawOptions,
): Field[] {
  return optionsIn(section).flatMap((option): Field[] => {
    const { name, field, takesPattern } = option;
    const { label, hint, choices, multiline } = field;
    const value = draft[name] ?? formatOption(option, options);
    if (option.perFeed && !feedUrl) return [];
    if (!value && field.appliesTo?.({ feedUrl, channelKind }) === false) return [];
    if (!choices) {
      // A list is stored with a space after each comma, which may have made it longer than the limit.
      const maxLength = Math.max(option.maxLength, value.length);
      return [
        { kind: "text", name, label, hint, value, maxLength, multiline, takesPattern, placeholder: option.example },
      ];
    }
    const menu = Object.entries(choices).map(([value, label]) => ({ value, label }));
    return [{ kind: "choice", name, label, required: true, choices: menu, value: value || menu[0]?.value }];
  });
}

/** One line that says what `options` set in a section. */
export function sectionSummary(section: Section, options: FollowOptions): Span[] {
  const keys = optionsIn(section).map(({ key }) => key as string);
  const described = describeOptions(Object.fromEntries(Object.entries(options).filter(([key]) => keys.includes(key))));
  return [
    { kind: "strong", text: section.title },
    ": ",
    ...(described.length > 0 ? described : [section.defaultSummary]),
  ];
}

/** The section whose index is in a control's id. */
export function sectionAt(index: string | undefined): Section {
  const section = SECTIONS[rowId(index)];
  if (section) return section;
  throw new Refusal(["That form is gone. Start again from ", { kind: "command", name: "following" }, "."]);
}
