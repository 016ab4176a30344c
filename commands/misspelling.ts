import type { Span } from "../src/chat/message.ts";
import { nearest } from "../src/text/nearest.ts";
import type { Command } from "./command.ts";

/** “ Did you mean /command?” for the command whose last word is nearest to `word`, or nothing if none is close. */
export function suggestCommand(commands: readonly Command[], word: string): Span[] {
  const lastWords = commands.map(({ name }) => name.replace(/^.* /, ""));
  const command = commands[lastWords.indexOf(nearest(word, lastWords) ?? "")];
  return command ? [" Did you mean ", { kind: "command", name: command.name }, "?"] : [];
}

/** “ Did you mean “option”?”, or nothing if none of the command's options is close to `word`. */
export function suggestOption({ options }: Command, word: string): string {
  const name = nearest(
    word,
    options.map((option) => option.name),
  );
  return name ? ` Did you mean “${name}”?` : "";
}
