import type { Span } from "../src/chat/message.ts";
import { nearest } from "../src/text/nearest.ts";
import type { Command } from "./command.ts";

/** What other feed bots, such as Slack's RSS app, call a command. */
const SYNONYMS = new Map([
  ["add", "follow"],
  ["subscribe", "follow"],
  ["remove", "unfollow"],
  ["unsubscribe", "unfollow"],
  ["list", "following"],
  ["feeds", "following"],
  ["edit", "following"],
  ["pause", "following"],
  ["search", "readlater"],
  ["saved", "readlater"],
  ["saves", "readlater"],
]);

/** “ Did you mean /command?” for the command whose last word is a synonym of `word` or nearest to it, or else nothing. */
export function suggestCommand(commands: readonly Command[], word: string): Span[] {
  const lastWords = commands.map(({ name }) => name.replace(/^.* /, ""));
  const command = commands[lastWords.indexOf(SYNONYMS.get(word.toLowerCase()) ?? nearest(word, lastWords) ?? "")];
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
