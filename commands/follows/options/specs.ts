// A follow's options as the options of a command.
import type { OptionSpec } from "../../../src/chat/bot.ts";
import type { Choice } from "../../../src/chat/message.ts";
import { FOLLOW_OPTIONS, type FollowOption } from "../../../src/options/table.ts";
import { truncate } from "../../../src/text/truncate.ts";

export function optionSpecs(options: readonly FollowOption[]): OptionSpec[] {
  return options.map(({ name, description, suggestions, field }) => ({
    name,
    description,
    kind: "text",
    suggests: Boolean(suggestions),
    section: field.section,
  }));
}

export async function suggestValues(name: string, typed: string): Promise<Choice[]> {
  const suggestions = FOLLOW_OPTIONS.find((option) => option.name === name)?.suggestions ?? [];
  const matching = suggestions.filter((text) => text.startsWith(typed.toLowerCase()));
  return (matching.length > 0 ? matching : [truncate(typed, 75)]).map((value) => ({ label: value, value }));
}
